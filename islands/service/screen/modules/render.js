// Draws the state. Nothing else changes what the page shows.
import { edit, mayMove } from "./actions.js";
import { hasDoubts } from "./asking.js";
import { drawBoard } from "./board.js";
import { $, all, button, isStale } from "./dom.js";
import { drawDoubts, unsureLists } from "./doubts.js";
import { drawLists } from "./lists.js";
import { inWords } from "./options.js";
import { drawDays, drawFigures, drawMap, drawTimeline, forgetMap } from "./pictures.js";

// A field is filled in only when its value changes, as it may be in the midst of being typed in.
function fill(field, value) {
  if (isStale(field, value)) field[field.type === "checkbox" ? "checked" : "value"] = value;
}

function drawControls(state) {
  const { work, view, job, isStarting } = state;
  for (const name of ["keep", "now", "seconds", "more"]) fill($(`#${name}`), work[name]);
  for (const field of all("[data-option]")) fill(field, work.options[field.dataset.option] ?? "");
  const timeError = (work.plan && view?.time_error) || "";
  const isOpen = hasDoubts(state) || unsureLists(state).length > 0 || Boolean(timeError);
  $("#time-error").textContent = inWords(timeError);
  $("#now").ariaInvalid = String(Boolean(timeError));
  $("#lists").inert = Boolean(job);
  for (const control of all("header [data-with-plan] :is(button, input, select)")) {
    control.disabled = Boolean(job) || (isOpen && "download" in control.dataset);
  }
  $("#plan").hidden = Boolean(job) || isStarting;
  $("#plan").disabled = !work.stops || isOpen;
  $("#plan").textContent = work.plan ? "Plan again" : "Plan";
  $("#stop").hidden = $("#progress").hidden = !$("#plan").hidden;
  $("#stop").disabled = !job;
  $("#progress").value = state.progress;
  $("#undo").disabled = Boolean(job) || !state.earlier.length;
}

function drawNotice({ notice, view, work }) {
  const error = work.plan && view?.error;
  if (!isStale($("#notice"), notice, error)) return;
  const offer = notice?.offer ? [" ", button(notice.offer, () => edit(notice.work))] : [];
  $("#notice").replaceChildren(...(notice || error ? [inWords(notice?.text ?? error), ...offer] : []));
}

export function render(state) {
  const { work, view, job } = state;
  const hasView = Boolean(work.plan && work.stops && view?.routes);
  document.body.ariaBusy = String(state.isBusy);
  document.body.classList.toggle("has-plan", Boolean(work.plan));
  document.body.classList.toggle("is-held", !mayMove(state));
  $("main").hidden = !hasView;
  if (isStale($("#stop"), job) && job) $("#lists").open = false;
  for (const draw of [drawControls, drawNotice, drawLists, drawDoubts]) draw(state);
  if (!hasView) return forgetMap();
  for (const draw of [drawFigures, drawDays, drawBoard, drawTimeline, drawMap]) draw(state);
}
