// The fields of the page, as the options of the command line that they stand for.
import { $ } from "./dom.js";

const withUnit = (text, unit) => (/^\d+([.,]\d+)?$/.test(text) ? `${text.replace(",", ".")}${unit}` : text);

export function optionWords({ options, answers }) {
  const { "break-window": window, "traffic-share": share, "open-routes": areOpen, ...given } = options;
  const length = withUnit(given.break ?? "", "min");
  const speed = Number.parseFloat(share || $("[data-option=traffic-share]").placeholder) / 100;
  const rushHours = (given.traffic ?? "").split(/[,;]/).filter((hours) => hours.trim());
  const values = {
    ...given,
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
  return message.replace(/(?<![\w'])(--[a-z-]+)( [A-Z]+\b(,[A-Z]+)?)?/g, (whole, flag) => {
    const label = fieldOf(flag)?.closest("label").firstChild.textContent.trim();
    return label ? `“${label}”` : whole;
  });
}
