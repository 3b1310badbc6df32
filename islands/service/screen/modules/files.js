// Files that come in, and files that go out.
import { edit } from "./actions.js";
import { question, settled } from "./asking.js";
import { make, SETUP } from "./dom.js";
import { forANewDay, gridOf, isSameDay, withEditsOf } from "./grids.js";
import { sheetsOf } from "./routes.js";
import { ask, askJson } from "./server.js";
import { commit, NO_DAY, state, tell } from "./state.js";

const OF_EXAMPLE = "the example's";
const NOTE_FOR_NOW = "a note, in this list";
const LONGEST_DAY = 12 * 3600 * 1000; // milliseconds since the time of day was typed
const USUAL_SPEED = "30"; // km/h
const isExample = (grid) => Boolean(grid?.name.startsWith(OF_EXAMPLE));

// What each column of that list was last read as.
export function fieldsOf(list) {
  const { titles = {}, columns = {}, reference } = state.reading ?? {};
  const fieldOf = (title) => (title && title === reference ? "reference" : columns[list]?.[title]);
  return (titles[list] ?? []).map(fieldOf);
}

async function gridsIn(list, file) {
  const { sheets, lists, warnings } = await askJson(`screen/open/${list}`, file).catch((error) => {
    throw new Error(`${file.name}: ${error.message}`);
  });
  const grids = Object.entries(lists).map(([name, [sheet, ...others]]) => {
    const header = sheets.find((own) => own.title === sheet).headers[name];
    const unsure = others.length ? [sheet, ...others] : null;
    return [name, gridOf(file.name, { sheets, sheet, header, unsure })];
  });
  return { grids: Object.fromEntries(grids), warnings: warnings.map((warning) => `${file.name}: ${warning}.`) };
}

export async function openFile(list, file) {
  const { grids, warnings } = await gridsIn(list, file);
  await settled();
  take(grids, warnings);
}

export async function openExample() {
  const grids = {};
  for (const [list, text] of Object.entries(SETUP.example)) {
    Object.assign(grids, (await gridsIn(list, new File([text], `${OF_EXAMPLE} ${list}`))).grids);
  }
  edit({ ...grids, ...NO_DAY, printed: null, answers: {}, options: { speed: USUAL_SPEED }, more: "" });
}

// Another sheet of the same file, or another row for its headings.
export function reopen(list, choice) {
  const { name, file } = state.work[list];
  const header = choice.header ?? file.sheets.find((own) => own.title === choice.sheet).headers[list];
  take({ [list]: gridOf(name, { ...file, ...choice, header, unsure: null }) }, []);
}

// A list with mostly the same orders is today's again. Any other begins a new day.
function take(grids, notes) {
  let { work } = state;
  if (grids.stops && isExample(work.stops)) {
    const vehicles = isExample(work.vehicles) ? null : work.vehicles;
    work = { ...work, ...NO_DAY, stops: null, vehicles, printed: null, options: {} };
  }
  const speed = work.options.speed || (SETUP.has_travel ? "" : USUAL_SPEED);
  const lasting = (own) => Object.fromEntries(Object.entries(own).filter(([, field]) => field !== NOTE_FOR_NOW));
  const meanings = { stops: lasting(work.meanings.stops), vehicles: lasting(work.meanings.vehicles) };
  work = { ...work, meanings, options: { ...work.options, speed } };
  const [today, count] = asToday(work, grids);
  if (!(grids.stops && work.stops)) {
    edit(today);
    return tell([...notes, keptText(count)].join(" ").trim());
  }
  const tomorrow = asTomorrow(work, grids);
  const hasDay = work.plan || count > 0;
  const isOver = work.now && Date.now() - (work.timedAt ?? Date.now()) > LONGEST_DAY && !state.view?.days?.length;
  if (!isOver && isSameDay(work.stops, grids.stops, fieldsOf("stops"))) {
    edit(today);
    const text = [...notes, work.plan && "These are mostly the same orders, so the plan is kept.", keptText(count)];
    tell(text.filter(Boolean).join(" "), hasDay && { offer: "Start a new day", work: tomorrow });
  } else {
    edit(tomorrow);
    const text = "These are other orders, so a new day has started, with no plan, time, lock or status of the last.";
    tell([...notes, hasDay && text].filter(Boolean).join(" "), hasDay && { offer: "It is the same day", work: today });
  }
}

function asToday(work, grids) {
  let [today, edits] = [work, 0];
  for (const [list, file] of Object.entries(grids)) {
    const isAgain = work[list] && !isExample(work[list]);
    const { grid, count } = isAgain ? withEditsOf(work[list], file, fieldsOf(list)) : { grid: file, count: 0 };
    today = { ...today, [list]: grid };
    edits += count;
  }
  return [today, edits];
}

// What was answered of one export's cells holds for the next, but not for another kind of list.
function asTomorrow(work, grids) {
  const vehicles = work.vehicles && forANewDay(work.vehicles, fieldsOf("vehicles"));
  const isAlike = String(work.stops.headings) === String(grids.stops.headings);
  const { hidden: _hidden, status: _status, ...answers } = isAlike ? work.answers : {};
  return { ...work, ...NO_DAY, printed: null, answers, vehicles, ...grids };
}

const keptText = (count) => (count ? `${count} of your edits to the old list ${count > 1 ? "are" : "is"} kept.` : "");

// The plan that is handed out is the one from which the day goes on.
export async function download(kind, name) {
  await settled();
  const { work, view } = state;
  const href = URL.createObjectURL(await (await ask(`screen/${kind}`, question(work))).blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const printed = sheetsOf(view);
  if (state.work !== work || work.plan === view.plan) return commit({ work: { ...state.work, printed } });
  edit({ printed, plan: view.plan });
}
