// What the controls do to the work.
import { hasDoubts } from "./asking.js";
import { arranged, keysOf, shownDay, withMove } from "./routes.js";
import { search, stopSearch } from "./searching.js";
import { commit, newKey, remembered, state, tell, update } from "./state.js";

// A search knows nothing of an edit, so it ends with the plan that is shown.
export function edit(changes) {
  if (state.job) stopSearch(state.job);
  commit({ work: { ...state.work, ...changes }, earlier: remembered(), job: null });
}

// What was downloaded stays downloaded.
export function undo() {
  const { work, earlier, job } = state;
  if (job || !earlier.length) return;
  const printed = work.printed ?? earlier.at(-1).printed;
  commit({ work: { ...earlier.at(-1), printed }, earlier: earlier.slice(0, -1) });
}

export const mayMove = ({ view, ...rest }) => Boolean(view) && !(hasDoubts(rest) || view.error || view.time_error);

export function move(key, vehicle, next) {
  const moved = withMove(state, key, vehicle, next);
  if (Object.keys(moved).length) edit({ moved });
}

export function addReload(vehicle) {
  const route = arranged(state).routes.find((own) => own.key === vehicle);
  const keys = keysOf(route);
  const last = route.rows.findLast((row) => row.key !== null);
  const next = keys.length > 1 && !last.is_fixed ? last.key : null;
  const moved = withMove(state, `${route.reload.key}|${newKey()}`, vehicle, next);
  const { options } = state.work;
  const trips = moved[vehicle].filter((key) => key.includes("|")).length + 1;
  const needsTrips = !route.reload.may || trips > Number(options.trips || Number.POSITIVE_INFINITY);
  edit({ moved, options: needsTrips ? { ...options, trips: String(trips) } : options });
  if (needsTrips) tell(`Vehicles may now make ${trips} trips. Drag the reload to where it is to be.`);
}

export function lock(key) {
  const { work, job } = state;
  edit({ locks: work.locks.includes(key) ? work.locks.filter((own) => own !== key) : [...work.locks, key] });
  return job && search();
}

export const choose = (vehicle) => update({ chosen: vehicle === state.chosen ? null : vehicle });

// In a week, a time without a day is on the one that is shown.
export function setTime(text) {
  const day = state.view?.days?.length && /^[\d:., h]+([ap]m)?$/i.test(text) ? `${shownDay(state)} ` : "";
  edit({ now: day + text, timedAt: Date.now() });
}

export const setOption = (name, value) => edit({ options: { ...state.work.options, [name]: value } });

// A field has one column, among those of the list as it is.
function withMeaning(work, list, title, field) {
  const titles = state.reading?.titles[list] ?? [];
  const isKept = ([other, own]) =>
    other !== title && (own.startsWith("a note") || own !== field || !titles.includes(other));
  const kept = Object.entries(work.meanings[list]).filter(isKept);
  const own = Object.fromEntries(field ? [...kept, [title, field]] : kept);
  return { ...work, meanings: { ...work.meanings, [list]: own } };
}

// Each of `sets` has a list, a heading and its meaning; or a part of the work, a name and a value.
export function answer(sets) {
  let { work } = state;
  for (const [part, name, value] of sets) {
    if (part in work.meanings) work = withMeaning(work, part, name, value);
    else work = { ...work, [part]: { ...work[part], [name]: value } };
  }
  edit(work);
}

export function takeBack(what) {
  const { [what]: _, ...answers } = state.work.answers;
  edit({ answers });
}
