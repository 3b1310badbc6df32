// The two lists as grids, with a menu above each column and each fault beside its cell.
const NOTE = "a note";

// By its key, a plan knows a row whose name has changed.
const newKey = () => Math.random().toString(36).slice(2);

// What the menus say, as options of the command line.
function columnOptions(state) {
  return Object.entries({ stops: ["--column", "stops"], vehicles: ["--fleet-column", "fleet"] }).flatMap(([name, [flag, scope]]) =>
    (state[name]?.headings ?? []).flatMap((heading, at) => {
      const field = state[name].choices[at];
      return !field ? [] : [field === NOTE ? `--ignore=${scope}:${heading}` : `${flag}=${field}=${heading}`];
    }),
  );
}

function columnMenu(name, grid, at, edit) {
  const option = (value) => make("option", { value }, value);
  const menu = make("select", { label: `Meaning of ${grid.headings[at]}` }, option(""), option(NOTE), ...FIELDS[name].map(option));
  menu.value = grid.choices[at] ?? "";
  // A field has one column.
  menu.onchange = () => {
    const others = Object.entries(grid.choices).filter(([, field]) => field === NOTE || field !== menu.value);
    edit((current) => ({ ...current, choices: { ...Object.fromEntries(others), [at]: menu.value } }));
  };
  return menu;
}

function gridTable(name, grid, edit) {
  const headings = grid.headings.map((heading, at) => make("th", {}, make("bdi", {}, heading), columnMenu(name, grid, at, edit)));
  const rows = grid.rows.map((cells, row) =>
    make(
      "tr",
      {},
      make("th", {}, row + 1),
      ...cells.map((value, at) => make("td", {}, make("input", { value, size: 9, label: `${grid.headings[at]}, row ${row + 1}` }))),
      make("td", {}, make("button", { type: "button", label: `Remove row ${row + 1}` }, "×")),
    ),
  );
  const body = make("tbody", {}, ...rows), rowOf = (target) => target.closest("tr").sectionRowIndex;
  body.onchange = ({ target }) => {
    const [row, at] = [rowOf(target), target.parentElement.cellIndex - 1];
    edit((current) => ({ ...current, rows: current.rows.with(row, current.rows[row].with(at, target.value)) }), { isDrawn: true });
  };
  const without = (current, row) => ({ ...current, rows: current.rows.toSpliced(row, 1), keys: current.keys.toSpliced(row, 1) });
  body.onclick = ({ target }) => target.matches("button") && edit((current) => without(current, rowOf(target)));
  const head = make("thead", {}, make("tr", {}, make("th", {}, "Row"), ...headings, make("th", {})));
  return make("table", {}, make("caption", {}, name === "stops" ? "Stops" : "Vehicles"), head, body);
}

const drawnGrids = {};

function drawLists(state, change) {
  for (const name of ["stops", "vehicles"]) {
    const grid = state[name], section = $(`[data-list=${name}]`), title = $(".file-name", section);
    title.textContent = grid?.name ?? title.dataset.hint;
    $(".remove", section).hidden = !grid;
    // A cell that was typed in is not drawn anew, as the next one has the focus.
    const edit = (edited, { isDrawn } = {}) => {
      const next = edited(drawnGrids[name]);
      if (isDrawn) drawnGrids[name] = next;
      change({ [name]: next });
    };
    if (grid !== drawnGrids[name]) $(`[data-grid=${name}]`).replaceChildren(...(grid ? [gridTable(name, grid, edit)] : []));
    drawnGrids[name] = grid;
  }
  const counts = ["stops", "vehicles"].filter((name) => state[name]).map((name) => `${state[name].rows.length} rows of ${name}`);
  $("#list-summary").textContent = counts.join(", ");
}

function drawReading(state, reading) {
  document.querySelectorAll("#lists :is(.error, .doubt)").forEach((old) => old.remove());
  for (const name of ["stops", "vehicles"]) {
    const fields = new Map(Object.entries(reading?.columns[name] ?? {}));
    document.querySelectorAll(`[data-grid=${name}] select`).forEach((menu, at) => {
      menu.options[0].text = reading?.columns[name] ? `✓ ${fields.get(state[name].headings[at].trim()) ?? NOTE}` : "automatic";
    });
  }
  for (const [className, faults] of [["error", reading?.errors], ["doubt", reading?.warnings]]) {
    for (const { list, row, column, text } of faults ?? []) {
      const table = list && (row ?? column) !== null && $(`[data-grid=${list}] table`);
      const cell = table && table.rows[(row ?? -1) + 1].cells[(column ?? -1) + 1];
      if (cell) cell.append(make("span", { className }, text));
      const place = [list, row !== null && `row ${row + 1}`].filter(Boolean).join(", ");
      if (!cell || className === "error") $("#list-faults").append(make("li", { className }, place ? `${place}: ${text}` : text));
    }
  }
  if (!reading?.errors.length) return;
  $("#lists").open = true;
  const first = $(".grid .error"), grid = first?.closest(".grid");
  if (grid && !grid.contains(document.activeElement)) grid.scrollTop = first.parentElement.offsetTop - grid.clientHeight / 2;
}

async function newOrder(grid) {
  const inputs = grid.headings.map(() => make("input", {}));
  $("#order .cells").replaceChildren(...inputs.map((input, at) => make("label", {}, make("bdi", {}, grid.headings[at]), input)));
  const isGiven = (await answered($("#order"))) && inputs.some((input) => input.value);
  return isGiven ? inputs.map((input) => input.value) : null;
}
