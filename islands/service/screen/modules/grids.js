// A list as a grid of texts, and the edits to it. `opened` is the grid as its file has it.
import { newKey } from "./state.js";

const OF_AN_ORDER = /^(reference|lat|lon|x|y|position|address|date)\b/;
const OF_A_VISIT = /^(id|lat|lon|x|y|position|address|date|demand|window|ready)\b/;
const OF_THE_DAY = /^(active|current|locked)/;

// `file` has the sheets that the server has found, and says which is meant and where its headings are.
export function gridOf(name, file) {
  const { delimiter, rows: all } = file.sheets.find((sheet) => sheet.title === file.sheet);
  const rows = all.slice(file.header + 1).map((row) => ({ ...row, key: newKey() }));
  const opened = {
    delimiter,
    headings: all[file.header].texts,
    rows: rows.map((row) => row.texts),
    keys: rows.map((row) => row.key),
    typed: Object.fromEntries(rows.filter((row) => row.typed.length).map((row) => [row.key, row.typed])),
    hidden: rows.filter((row) => row.is_hidden).map((row) => row.key),
  };
  return { ...opened, name, opened, file };
}

export function withCell(grid, row, column, text) {
  const key = grid.keys[row];
  const others = grid.typed[key]?.filter(([at]) => at !== column);
  const typed = others ? { ...grid.typed, [key]: others } : grid.typed;
  return { ...grid, typed, rows: grid.rows.with(row, grid.rows[row].with(column, text)) };
}

export const withRow = (grid, cells, key = newKey()) => ({
  ...grid,
  rows: [...grid.rows, cells],
  keys: [...grid.keys, key],
});

export const withoutRow = (grid, row) => ({
  ...grid,
  rows: grid.rows.toSpliced(row, 1),
  keys: grid.keys.toSpliced(row, 1),
});

export const withColumn = (grid, heading) => ({
  ...grid,
  headings: [...grid.headings, heading],
  rows: grid.rows.map((cells) => [...cells, ""]),
});

// For each column of `grid`, the one of `other` with the same heading, or -1.
function columnsIn(other, grid) {
  const left = other.headings.map((heading) => heading.trim().toLowerCase());
  return grid.headings.map((heading) => {
    const at = left.indexOf(heading.trim().toLowerCase());
    left[at] = null;
    return at;
  });
}

// Programs differ in how they write a number.
function plain(text = "") {
  const number = Number(text.replace(",", "."));
  return text.trim() && Number.isFinite(number) ? String(number) : text.trim().toLowerCase();
}

// Pairs rows that agree in those columns of `old`, and that aren't yet in `pairs`: from old key to row.
function pairRows(old, next, columns, pairs = new Map()) {
  const shared = columnsIn(next, old);
  const own = columns.filter((at) => shared[at] >= 0);
  const taken = new Set(pairs.values());
  const waiting = new Map();
  next.rows.forEach((cells, row) => {
    const facts = JSON.stringify(own.map((at) => plain(cells[shared[at]])));
    if (!taken.has(row) && own.length) waiting.set(facts, [...(waiting.get(facts) ?? []), row]);
  });
  old.rows.forEach((cells, at) => {
    const facts = JSON.stringify(own.map((column) => plain(cells[column])));
    if (!pairs.has(old.keys[at]) && waiting.get(facts)?.length) pairs.set(old.keys[at], waiting.get(facts).shift());
  });
  return pairs;
}

function columnsLike(pattern, grid, fields) {
  const every = grid.headings.map((_, at) => at);
  return fields.some(Boolean) ? every.filter((at) => pattern.test(fields[at] ?? "")) : every;
}

// Whether most of the orders are the same. `fields` has what each column of `old` gives.
// Without order numbers, only its loads and times tell tomorrow's visit to a customer from today's.
export function isSameDay(old, next, fields) {
  const columns = columnsLike(fields.includes("reference") ? OF_AN_ORDER : OF_A_VISIT, old, fields);
  const shared = Math.max(...[old, old.opened].map((own) => pairRows(own, next, columns).size));
  const orders = Math.min(old.rows.length, next.rows.length) - 1; // but for the depot
  return 2 * (shared - 1) >= orders;
}

// The new file, with what was edited on the page. A cell that the file has changed too is the file's.
export function withEditsOf(old, file, fields) {
  const pairs = new Map();
  for (const pattern of [/^/, /^(id|reference|name|lat|lon|x|y|position|address)\b/]) {
    for (const own of [old.opened, old]) pairRows(own, file, columnsLike(pattern, old, fields), pairs);
  }
  const label = ["reference", "id", "name"].map((field) => fields.indexOf(field)).find((at) => at >= 0) ?? -1;
  const isUnique = (grid) => new Set(grid.rows.map((cells) => cells[label])).size === grid.rows.length;
  if (label >= 0 && isUnique(old.opened)) pairRows(old.opened, file, [label], pairs);

  const opened = withKeys(file.opened, new Map([...pairs].map(([key, row]) => [file.keys[row], key])));
  let grid = { ...file, ...opened, opened };
  const added = old.headings.slice(old.opened.headings.length);
  for (const heading of added.filter((own) => !grid.headings.includes(own))) grid = withColumn(grid, heading);
  const [there, here] = [columnsIn(grid, old), columnsIn(old, grid)];
  const asOpened = new Map(old.opened.keys.map((key, at) => [key, old.opened.rows[at]]));
  let count = 0;
  old.rows.forEach((cells, at) => {
    const [key, row] = [old.keys[at], pairs.get(old.keys[at])];
    if (row === undefined && !asOpened.has(key)) {
      grid = withRow(
        grid,
        here.map((column) => cells[column] ?? ""),
        key,
      );
      count++;
    }
    cells.forEach((text, column) => {
      const before = asOpened.get(key)?.[column] ?? "";
      if (row === undefined || text === before || grid.rows[row][there[column]] !== before) return;
      grid = withCell(grid, row, there[column], text);
      count++;
    });
  });
  const kept = new Set(old.keys);
  const removed = [...pairs.keys()].filter((key) => !kept.has(key));
  for (const key of removed) grid = withoutRow(grid, grid.keys.indexOf(key));
  return { grid, count: count + removed.length };
}

function withKeys(grid, renamed) {
  const keyOf = (key) => renamed.get(key) ?? key;
  const typed = Object.fromEntries(Object.entries(grid.typed).map(([key, own]) => [keyOf(key), own]));
  return { ...grid, typed, keys: grid.keys.map(keyOf), hidden: grid.hidden.map(keyOf) };
}

// Without what was typed about yesterday, such as that a vehicle had broken down.
export function forANewDay(grid, fields) {
  const asOpened = new Map(grid.opened.keys.map((key, at) => [key, grid.opened.rows[at]]));
  const rows = grid.rows.map((cells, row) =>
    cells.map((text, at) => (OF_THE_DAY.test(fields[at] ?? "") ? (asOpened.get(grid.keys[row])?.[at] ?? "") : text)),
  );
  return { ...grid, rows };
}
