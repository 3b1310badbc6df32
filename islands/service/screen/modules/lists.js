// The two lists as tables, with a menu above each column.
import { answer, edit } from "./actions.js";
import { $, all, answered, button, isStale, make, SETUP } from "./dom.js";
import { reopen } from "./files.js";
import { withCell, withColumn, withoutRow, withRow } from "./grids.js";
import { state } from "./state.js";

const NOTE = "a note";
const HEADER_WITHIN = 30; // rows
const OF_THE_DAY = {
  stops: ["Status", "Actual arrival", "Actual departure"],
  vehicles: ["Status", "Current position"],
};

const option = (value, text = value) => make("option", { value }, text);
const change = (list, edited, ...details) => edit({ [list]: edited(state.work[list], ...details) });

async function typedIn(title, labels, suggestions = []) {
  const inputs = labels.map(() => make("input", {}));
  $("#order h2").textContent = title;
  $("#suggestions").replaceChildren(...suggestions.map((text) => option(text)));
  inputs[0].setAttribute("list", "suggestions");
  $("#order .cells").replaceChildren(
    ...inputs.map((input, at) => make("label", {}, make("bdi", {}, labels[at]), input)),
  );
  const isGiven = (await answered($("#order"))) && inputs.some((input) => input.value.trim());
  return isGiven ? inputs.map((input) => input.value) : null;
}

export async function addRow(list) {
  const cells = await typedIn(list === "stops" ? "Add an order" : "Add a vehicle", state.work[list].headings);
  if (cells) change(list, withRow, cells);
}

async function addColumn(list) {
  const cells = await typedIn("Add a column", ["Heading"], OF_THE_DAY[list]);
  if (cells) change(list, withColumn, cells[0]);
}

function fileMenus(list, { file }) {
  if (!file) return [];
  const menu = (label, options, value, chosen) => {
    const select = make("select", { label: `${label} of the ${list}` }, ...options);
    Object.assign(select, { value, onchange: () => reopen(list, chosen(select.value)) });
    return options.length > 1 && make("label", {}, `${label} `, select);
  };
  const { rows } = file.sheets.find((sheet) => sheet.title === file.sheet);
  const begins = (row) => `${row.place}: ${row.texts.filter(Boolean).join(", ").slice(0, 30)}`;
  const headers = rows.slice(0, HEADER_WITHIN).map((row, at) => option(at, begins(row)));
  return [
    menu(
      "Sheet",
      file.sheets.map((sheet) => option(sheet.title)),
      file.sheet,
      (sheet) => ({ sheet }),
    ),
    menu("Headings", headers, file.header, (header) => ({ header: Number(header) })),
  ];
}

function tableOf(list, grid) {
  const headings = grid.headings.map((heading) => {
    const menu = make(
      "select",
      { label: `Meaning of ${heading}` },
      ...["", NOTE, ...SETUP.fields[list]].map((f) => option(f)),
    );
    menu.onchange = () => answer([[list, menu.dataset.title ?? heading, menu.value]]);
    return make("th", {}, make("bdi", {}, heading), menu);
  });
  const hidden = new Set(grid.hidden);
  const rows = grid.rows.map((cells, row) => {
    const input = (value, at) => make("input", { value, size: 9, label: `${grid.headings[at]}, row ${row + 1}` });
    return make(
      "tr",
      {},
      make("th", {}, row + 1, hidden.has(grid.keys[row]) && " (hidden)"),
      ...cells.map((value, at) => make("td", {}, input(value, at))),
      make("td", {}, button("×", null, { label: `Remove row ${row + 1}` })),
    );
  });
  const body = make("tbody", {}, ...rows);
  const rowOf = (target) => target.closest("tr").sectionRowIndex;
  body.onchange = ({ target }) =>
    change(list, withCell, rowOf(target), target.parentElement.cellIndex - 1, target.value);
  body.onclick = ({ target }) => target.matches("button") && change(list, withoutRow, rowOf(target));
  return make("table", {}, make("thead", {}, make("tr", {}, make("th", {}, "Row"), ...headings, make("th", {}))), body);
}

// A table outlasts an edit of its cells, as the next one has the focus.
function drawGrid(list, grid) {
  const section = $(`[data-grid=${list}]`);
  if (isStale(section, grid?.keys, grid?.headings, grid?.file)) {
    const adding = [
      list === "vehicles" && button("Add a vehicle", () => addRow(list)),
      button("Add a column", () => addColumn(list), { label: `Add a column to the ${list}` }),
    ];
    const title = make("h2", {}, list === "stops" ? "Stops" : "Vehicles");
    const tools = grid && make("div", { className: "tools" }, title, ...fileMenus(list, grid), ...adding);
    section.replaceChildren(...(grid ? [tools, make("div", { className: "grid" }, tableOf(list, grid))] : []));
  }
  if (!grid || !isStale($("tbody", section), grid.rows)) return;
  [...$("tbody", section).rows].forEach((row, at) => {
    if (!isStale(row, grid.rows[at])) return;
    all("input", row).forEach((input, column) => {
      if (input.value !== grid.rows[at][column]) input.value = grid.rows[at][column];
    });
  });
}

function drawMenus(list, { reading, work }) {
  const fields = new Map(Object.entries(reading?.columns[list] ?? {}));
  const chosen = new Map(Object.entries(work.meanings[list]));
  all(`[data-grid=${list}] th select`).forEach((menu, at) => {
    const title = reading?.titles[list]?.[at] ?? work[list].headings[at];
    const field = chosen.get(title) ?? "";
    menu.dataset.title = title;
    menu.options[0].text = fields.size && !field ? `✓ ${fields.get(title) ?? NOTE}` : "automatic";
    if (![...menu.options].some((own) => own.value === field)) menu.append(option(field));
    menu.value = field;
  });
}

export function drawLists({ work, reading }) {
  const lists = ["stops", "vehicles"];
  if (!isStale($("#lists"), work.stops, work.vehicles, work.meanings, reading)) return;
  for (const list of lists) {
    const title = $(`[data-list=${list}] .file-name`);
    title.textContent = work[list]?.name ?? title.dataset.hint;
    $(`[data-list=${list}] .remove`).hidden = !work[list];
    drawGrid(list, work[list]);
    drawMenus(list, { reading, work });
  }
  const counts = lists.filter((list) => work[list]).map((list) => `${work[list].rows.length} rows of ${list}`);
  $("#list-summary").textContent = counts.join(", ");
}
