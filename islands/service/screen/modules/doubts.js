// What the reader says of the lists: beside their cells, and with a button for each answer.
import { answer, takeBack } from "./actions.js";
import { isRead } from "./asking.js";
import { $, all, button, isStale, make } from "./dom.js";
import { reopen } from "./files.js";
import { fieldOf, inWords } from "./options.js";

export const unsureLists = ({ work }) => ["stops", "vehicles"].filter((list) => work[list]?.file?.unsure);

function answerButton({ label, when, sets, control }) {
  const text = when ? `${label} (${inWords(when)})` : label;
  if (!control) return button(text, () => answer(sets));
  const menu = () => all("#lists select").find((own) => own.ariaLabel === control);
  return button(text, () => (fieldOf(control) ?? menu())?.focus());
}

function sheetQuestion(list, { file }) {
  const choices = file.unsure.map((sheet) => button(sheet, () => reopen(list, { sheet })));
  return make("li", { className: "error" }, `Which sheet lists the ${list}? `, ...choices);
}

function cellOf({ list, row, column }) {
  if (!list || (row ?? column) === null) return null;
  return $(`[data-grid=${list}] table`)?.rows[(row ?? -1) + 1]?.cells[(column ?? -1) + 1];
}

function drawDoubt(doubt, className) {
  const [cell, text] = [cellOf(doubt), inWords(doubt.text)];
  if (cell) cell.append(make("span", { className }, text));
  if (cell && className === "doubt" && !doubt.answers.length) return;
  const place = [doubt.list, doubt.row !== null && `row ${doubt.row + 1}`].filter(Boolean).join(", ");
  const item = make("li", { className }, place ? `${place}: ${text} ` : `${text} `, ...doubt.answers.map(answerButton));
  $("#list-faults").append(item);
}

export function drawDoubts(state) {
  const { work, reading } = state;
  const isCurrent = isRead(state) || !work.stops;
  if (!isCurrent || !isStale($("#list-faults"), reading, work.stops, work.vehicles)) return;
  for (const old of all("#lists :is(.error, .doubt)")) old.remove();
  const given = Object.entries(work.answers).map(([what, form]) => {
    const text = `${what.replace("_", " ")}: ${form}`;
    return button(`${text} ×`, () => takeBack(what), { label: `Take back ${text}` });
  });
  $("#answers").replaceChildren(...(given.length ? ["You have answered", ...given] : []));
  $("#list-faults").append(...unsureLists(state).map((list) => sheetQuestion(list, work[list])));
  if (!work.stops) return;
  for (const doubt of [...reading.questions, ...reading.errors]) drawDoubt(doubt, "error");
  for (const doubt of reading.warnings) drawDoubt(doubt, "doubt");
  if ($("#list-faults .error")) $("#lists").open = true;
  const first = $(".grid .error");
  const grid = first?.closest(".grid");
  if (grid && !grid.contains(document.activeElement)) {
    grid.scrollTop = first.parentElement.offsetTop - grid.clientHeight / 2;
  }
}
