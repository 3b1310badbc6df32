// Starting a search, and following it.
import { hasDoubts, question, settled } from "./asking.js";
import { ask, askJson, isPassing, pause } from "./server.js";
import { commit, follow, remembered, state, tell, update } from "./state.js";

const POLL_MILLISECONDS = 300;

export const stopSearch = (job) => ask(`jobs/${job}`, undefined, "DELETE").catch(() => null);

export async function search() {
  update({ isStarting: true });
  try {
    await settled();
    const { work } = state;
    if (hasDoubts(state)) return;
    const { id } = await askJson("screen/plan", question(work));
    if (state.work === work) return commit({ job: id, earlier: remembered(), progress: 0 });
    stopSearch(id); // as it knows nothing of what was edited meanwhile
    await search();
  } finally {
    update({ isStarting: false });
  }
}

let watched = null;

// A server that can't be reached is asked again, as its search may go on.
export async function watch({ job }) {
  if (!job || job === watched) return;
  watched = job;
  for (let seen = 0; state.job === job; await pause(POLL_MILLISECONDS)) {
    try {
      seen = await takeNews(job, seen);
    } catch (error) {
      if (state.job !== job) return;
      const isGone = error.status === 404;
      tell(isGone ? "The server was restarted during the search. The plan is kept as it last was." : error.message);
      if (!isPassing(error) || error.isFinal) follow({ job: null });
    }
  }
}

// Returns how many of its plans have been seen.
async function takeNews(job, seen) {
  const { status, progress, plans, error: failure } = await askJson(`jobs/${job}`);
  const isOver = !["queued", "running"].includes(status);
  const hasNews = plans > seen || status === "failed";
  const asked = hasNews && askJson(`jobs/${job}/result`);
  const view = await Promise.resolve(asked).catch((error) => {
    throw Object.assign(error, { isFinal: Boolean(error.status) });
  });
  if (state.job !== job || state.isHeld) return seen;
  const work = view ? { ...state.work, plan: view.plan, moved: null } : state.work;
  const news = { progress, notice: failure ? { text: failure } : null, job: isOver ? null : job };
  if (view || isOver) follow({ ...news, work, view: view ? { ...view, work } : state.view });
  else update(news);
  return plans;
}
