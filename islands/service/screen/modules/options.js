// The fields of the page, as the options of the command line that they stand for.
import { $ } from "./dom.js";

const NUMBERS = ["capacity", "speed", "late-cost"];
// Advice for the command line, and what takes its place.
const REWORDED = [
  [
    /(name (such columns|them) )?as in( --(fleet-)?column [a-z]+=HEADING)+/,
    "choose their meanings in the menus above them",
  ],
  [/give --roads EXTRACT or --geocoder URL/, "the server must be started with a map or a geocoder"],
  [/a Solomon file, a VRPLIB file or |, --roads or --durations|, or else --distances/, ""],
  [/--fleet(?![\w-])/, "vehicle list"],
];

const withUnit = (text, unit) => (/^\d+([.,]\d+)?$/.test(text) ? `${text.replace(",", ".")}${unit}` : text);

export function optionWords({ options, answers }) {
  const { "break-window": window, "traffic-share": share, "open-routes": areOpen, ...given } = options;
  const length = withUnit(given.break ?? "", "min");
  const speed = Number.parseFloat(share || $("[data-option=traffic-share]").placeholder) / 100;
  const rushHours = (given.traffic ?? "").split(/[,;]/).filter((hours) => hours.trim());
  const values = {
    ...given,
    ...Object.fromEntries(NUMBERS.map((name) => [name, given[name]?.replace(/^(\d+),(\d\d?)$/, "$1.$2")])),
    shift: withUnit(given.shift ?? "", "h"),
    break: [length, window].filter(Boolean).join("@"),
    "max-late": withUnit(given["max-late"] ?? "", "min"),
    traffic: rushHours.map((hours) => (hours.includes("=") ? hours : `${hours.trim()}=${speed}`)).join(","),
  };
  return [
    ...Object.entries(values).flatMap(([name, value]) => (value ? [`--${name}=${value}`] : [])),
    ...Object.entries(answers).map(([what, form]) => `--read-as=${what}=${form}`),
    ...(areOpen ? ["--open-routes"] : []),
  ];
}

export const fieldOf = (flag) => $(`[data-option="${CSS.escape(flag.slice(2))}"], [data-flag="${CSS.escape(flag)}"]`);

// A message names a field where the command line has an option.
export function inWords(message) {
  const reworded = REWORDED.reduce((text, [advice, own]) => text.replace(advice, own), message);
  return reworded.replace(/(?<![\w'])(--[a-z-]+)( [A-Z]+\b(,[A-Z]+)?)?/g, (whole, flag) => {
    const label = fieldOf(flag)?.closest("label").firstChild.textContent.trim();
    return label ? `“${label}”` : whole;
  });
}
