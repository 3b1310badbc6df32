// Keeps the server's answers up with the work: how the lists read, the plan's times, and openings.
import { optionWords } from "./options.js";
import { askJson, isPassing, pause } from "./server.js";
import { follow, state, tell, update } from "./state.js";

const OF_LISTS = ["stops", "vehicles", "meanings", "answers", "options", "more"];
const OF_PLAN = [...OF_LISTS, "plan", "moved", "now"];
const OPENINGS_AT_ONCE = 20;
const MOST_OPENINGS = 200;
const RETRY_MILLISECONDS = 1500;

const agree = (one, other, names) => names.every((name) => one[name] === other[name]);
const hasBegun = (work) => Boolean(work.plan && work.now);

export const isRead = ({ reading, work }) =>
  Boolean(reading) && agree(reading.work, work, OF_LISTS) && hasBegun(reading.work) === hasBegun(work);
export const isShown = ({ view, work }) => Boolean(view) && agree(view.work, work, OF_PLAN);
export const hasDoubts = ({ reading }) => reading?.errors.length > 0 || reading?.questions.length > 0;

export function question(work) {
  const { meanings, more, plan, moved, locks, now, keep } = work;
  const [stops, vehicles] = [work.stops, work.vehicles].map((grid) => {
    return grid && { ...grid, opened: undefined, file: undefined };
  });
  const seconds = work.seconds ? Number(work.seconds.replace(",", ".")) || work.seconds : null;
  return { stops, vehicles, meanings, options: optionWords(work), more, plan, moved, locks, now, keep, seconds };
}

async function read(work) {
  const reading = await askJson("screen/read", question(work)).catch((error) => {
    if (isPassing(error)) throw error;
    const errors = [{ list: null, row: null, column: null, text: error.message, answers: [] }];
    return { titles: {}, columns: {}, questions: [], errors, warnings: [] };
  });
  update({ reading: { ...reading, work } });
}

// A move by hand makes another plan. An edit of the lists or the time doesn't, and so can be taken back.
async function check(work) {
  const view = await askJson("screen/check", question(work)).catch((error) => {
    if (isPassing(error)) throw error;
    return { ...state.view, error: error.message };
  });
  if (!agree(work, state.work, OF_PLAN)) return;
  if (!work.moved || view.error || view.time_error) return update({ view: { ...view, work } });
  const taken = { ...state.work, plan: view.plan, moved: null };
  follow({ work: taken, view: { ...view, work: taken } });
}

function unaskedOpenings({ view, openings }) {
  const known = openings?.view === view ? openings.asked : 0;
  return (view.left_out ?? []).slice(known, Math.min(known + OPENINGS_AT_ONCE, MOST_OPENINGS));
}

async function findOpenings(work) {
  const { view } = state;
  const known = state.openings?.view === view ? state.openings : { asked: 0, found: {} };
  const asked = unaskedOpenings(state).map((stop) => stop.key);
  const found = await askJson("screen/openings", { ...question(work), asked }).catch(() => ({}));
  update({ openings: { view, asked: known.asked + asked.length, found: { ...known.found, ...found } } });
}

function nextStep() {
  const { work, job, view } = state;
  if (!work.stops) return null;
  if (!isRead(state)) return read;
  if (!work.plan || hasDoubts(state) || (job && view)) return null;
  if (!isShown(state)) return check;
  return !job && unaskedOpenings(state).length > 0 ? findOpenings : null;
}

let running = null;

async function run() {
  let isLost = false;
  for (let step = nextStep(); step; step = nextStep()) {
    try {
      await step(state.work);
      if (isLost) tell(null);
      isLost = false;
    } catch (error) {
      tell(error.message);
      isLost = true;
      await pause(RETRY_MILLISECONDS);
    }
  }
  running = null;
  update({ isBusy: false });
}

// Resolves once all answers are those for the work as it is.
export function settled() {
  if (!running && (state.isBusy || nextStep())) {
    running = Promise.resolve().then(run);
    update({ isBusy: true });
  }
  return running;
}
