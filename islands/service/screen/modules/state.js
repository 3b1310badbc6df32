// The page's one state. It is never changed but replaced, so the history shares its lists.
import { store, stored, storeUnlessEdited } from "./shelf.js";
import { FORMAT } from "./upgrading.js";

const MOST_UNDONE = 50;

export const NO_DAY = {
  plan: null, // as the server gave it, after a search or a move by hand
  moved: null, // by vehicle, the keys of its stops after a move that is still to be checked
  locks: [], // keys of stops and vehicles
  now: "",
  timedAt: null, // when that was typed
};

export let state = {
  // These are saved.
  work: {
    stops: null,
    vehicles: null,
    meanings: { stops: {}, vehicles: {} }, // by heading, as the menus were set
    answers: {}, // to the reader's questions about cells
    options: {},
    more: "",
    seconds: "",
    keep: "",
    printed: null, // by vehicle, its sheet as it was last downloaded
    ...NO_DAY,
  },
  earlier: [], // work to go back to
  job: null, // the id of the search under way
  revision: null, // changes with each edit

  // The server has said these, each of the `work` that it holds.
  reading: null,
  view: null,
  openings: null,

  isBusy: true,
  isStarting: false, // a search
  isHeld: false, // a pointer is down on the board, whose cards must stay where they are
  progress: 0,
  notice: null, // its text, and perhaps the label of an offer and the work that this gives
  chosen: null, // a vehicle's key
  day: null, // of a week, the one that is shown
};

const listeners = [];
const otherTabs = new BroadcastChannel("islands");

export const onUpdate = (listener) => listeners.push(listener);
export const newKey = () => Math.random().toString(36).slice(2);

export function update(changes) {
  state = { ...state, ...changes };
  for (const listener of listeners) listener(state);
}

export const tell = (text, more = {}) => update({ notice: text ? { text, ...more } : null });

function save(write) {
  const { work, earlier, job, revision } = state;
  return write({ format: FORMAT, work, earlier, job, revision }).catch(() => {
    tell("This browser can't keep your work, so don't reload the page.");
  });
}

// For what the user has done.
export function commit(changes) {
  update({ notice: null, ...changes, revision: newKey() });
  save(store).then(() => otherTabs.postMessage("saved"));
}

// For what follows from that, and so is the same in every tab.
export function follow(changes) {
  update(changes);
  save(storeUnlessEdited);
}

export const remembered = () => [...state.earlier, state.work].slice(-MOST_UNDONE);

export async function resume() {
  const before = state.revision;
  const saved = await stored().catch(() => null);
  const isNew = saved && (saved.revision !== before || !state.work.stops);
  if (!isNew || state.revision !== before) return;
  const { work, earlier, job, revision } = saved;
  update({ work, earlier, job, revision, notice: null });
}

otherTabs.onmessage = resume;
document.addEventListener("visibilitychange", resume); // a tab that was asleep has heard nothing
