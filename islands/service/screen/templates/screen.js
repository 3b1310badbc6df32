// The page's state, its history, and what each control does to it.
const MOST_UNDONE = 50, POLL_MILLISECONDS = 300;
// `settled` has the times of the last search, or of the plan before its day began.
const NO_PLAN = { plan: null, settled: null, locks: { stops: [], vehicles: [] }, now: "" };
const OF_EXAMPLE = "the example's";
const SETTINGS = ["keep", "now", "seconds", "more"];

// A state is never changed, so that those in the history share their lists.
let state = { stops: null, vehicles: null, options: {}, more: "", seconds: "", keep: "", ...NO_PLAN };
let earlier = [], job = null; // states to go back to, and the id of the search under way
let reading = null, view = null, chosen = null; // what the server has said, and a vehicle's id
let latestQuestion = 0, isWatching = false;
const otherTabs = new BroadcastChannel("islands");

function question() {
  const { stops, vehicles, plan, settled, locks, now, keep, more } = state;
  const given = Object.entries(state.options).filter(([, value]) => value).map(([name, value]) => `--${name}=${value}`);
  const seconds = state.seconds ? Number(state.seconds) || state.seconds : null;
  return { stops, vehicles, options: [...given, ...columnOptions(state)], more, plan, settled, locks, now, keep, seconds };
}

function tell(error) {
  $("#notice").textContent = error?.message ?? "";
}

function save({ isNews = true } = {}) {
  store({ state, earlier, job }).then(
    () => isNews && otherTabs.postMessage("saved"),
    () => tell(new Error("This browser can't keep your work, so don't reload the page.")),
  );
}

function drawControls() {
  const fill = (input, value) => input === document.activeElement || (input.value = value); // not while it is typed in
  for (const name of SETTINGS) fill($(`#${name}`), state[name]);
  for (const input of document.querySelectorAll("[data-option]")) fill(input, state.options[input.dataset.option] ?? "");
  document.body.classList.toggle("has-plan", Boolean(view));
  document.body.classList.toggle("is-held", !actions.mayMove());
  $("#lists").inert = Boolean(job);
  for (const control of document.querySelectorAll("header [data-with-plan] :is(button, input, select)")) control.disabled = Boolean(job);
  Object.assign($("#plan"), { hidden: Boolean(job), disabled: !state.stops || reading?.errors.length > 0, textContent: state.plan ? "Plan again" : "Plan" });
  $("#stop").hidden = $("#progress").hidden = !job;
  $("#undo").disabled = Boolean(job) || !earlier.length;
}

function drawPlan() {
  drawControls();
  if (!view) return forgetMap();
  drawFigures(view);
  drawRouteMap(view, chosen, actions.choose);
  drawTimeline(view);
  drawBoard(view, state.locks, chosen, actions);
}

// Takes the server's word for the plan, with its times.
function adopt(shown, { isSettled, askedLocks }) {
  const locks = state.locks === askedLocks ? shown.locks : state.locks; // one may have been ticked meanwhile
  view = shown;
  state = { ...state, plan: shown.plan, locks, settled: isSettled ? shown.plan.times : state.settled };
  save({ isNews: false });
  drawPlan();
}

// An answer that comes after a later question is dropped.
async function refresh({ haveListsChanged = true } = {}) {
  const own = ++latestQuestion, isLatest = () => own === latestQuestion;
  if (!state.plan || !state.stops) view = null;
  drawLists(state, change);
  view ? drawControls() : drawPlan();
  document.body.ariaBusy = "true";
  try {
    if (haveListsChanged || !reading) {
      reading = null;
      const read = state.stops && (await askJson("screen/read", question()));
      if (!isLatest()) return;
      drawReading(state, (reading = read));
      drawControls();
    }
    if (state.plan && reading && !reading.errors.length && !job) {
      const asked = question(), checked = await askJson("screen/check", asked);
      if (isLatest()) adopt(checked, { isSettled: !asked.now, askedLocks: asked.locks });
    }
  } catch (error) {
    if (isLatest()) tell(error);
  } finally {
    if (isLatest()) document.body.ariaBusy = "false";
  }
}

function remember(changes) {
  earlier = [...earlier, state].slice(-MOST_UNDONE);
  state = { ...state, ...changes };
  tell(null);
  save();
}

function change(changes, how) {
  remember(changes);
  return refresh(how);
}

function undo() {
  if (job || !earlier.length) return;
  state = earlier.pop();
  tell(null);
  save();
  refresh();
}

const actions = {
  mayMove: () => !job && !reading?.errors.length,
  move: (routes) => change({ plan: { ...state.plan, routes } }, { haveListsChanged: false }),
  choose(vehicle) {
    chosen = vehicle === chosen ? null : vehicle;
    drawPlan();
  },
  lock(kind, id) {
    const own = state.locks[kind];
    remember({ locks: { ...state.locks, [kind]: own.includes(id) ? own.filter((other) => other !== id) : [...own, id] } });
    drawControls();
  },
};

// A plan stays, as the file may be today's with one more order.
async function openFiles(files, more = {}) {
  const changes = { ...more }, warnings = [];
  for (const [name, file] of Object.entries(files)) {
    const opened = await askJson(`screen/open/${name}`, file).catch((error) => Promise.reject(new Error(`${file.name}: ${error.message}`)));
    for (const [own, grid] of Object.entries(opened.lists)) changes[own] = { ...grid, name: file.name, choices: {}, keys: grid.rows.map(newKey) };
    warnings.push(...opened.warnings.map((warning) => `${file.name}: ${warning}`));
  }
  const leavesExample = changes.stops && state.stops?.name.startsWith(OF_EXAMPLE);
  const cleared = leavesExample ? { ...NO_PLAN, options: {}, ...(state.vehicles?.name.startsWith(OF_EXAMPLE) && { vehicles: null }) } : {};
  const next = { ...state, ...cleared, ...changes }, speed = next.options.speed || (HAS_TRAVEL ? "" : "30");
  if (next.plan && changes.stops) warnings.push("Your plan and its time of day are kept. For another day, choose Discard plan.");
  await change({ ...next, options: { ...next.options, speed } });
  if (warnings.length) tell(new Error(warnings.join(" ")));
}

async function plan() {
  ++latestQuestion;
  document.body.ariaBusy = "false";
  $("#plan").disabled = true;
  ({ id: job } = await askJson("screen/plan", question()).finally(drawControls));
  remember({});
  $("#lists").open = false;
  await watch();
}

// A server that can't be reached is asked again, as its search goes on.
async function watch() {
  let seen = 0, isLost = false;
  if (isWatching) return;
  isWatching = true;
  drawControls();
  while (job) {
    try {
      const { status, progress, plans } = await askJson(`jobs/${job}`);
      if (isLost) tell((isLost = null));
      $("#progress").value = progress;
      if (plans > seen || status === "failed") adopt(await askJson(`jobs/${job}/result`), { isSettled: true, askedLocks: seen ? null : state.locks });
      seen = plans;
      if (!["queued", "running"].includes(status)) job = null;
    } catch (error) {
      tell(error);
      if (error.status) job = null;
      isLost = true;
    }
    if (job) await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
  isWatching = false;
  save({ isNews: false });
  view || !state.plan ? drawControls() : await refresh();
}

async function download({ download: kind, file }) {
  const href = URL.createObjectURL(await (await ask(`screen/${kind}`, question())).blob());
  make("a", { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function on(target, type, act) {
  target.addEventListener(type, async (event) => {
    try {
      await act(event);
    } catch (error) {
      tell(error);
    }
  });
}

for (const section of document.querySelectorAll("[data-list]")) {
  const name = section.dataset.list, input = $("input", section), mark = (isOn) => section.classList.toggle("is-target", isOn);
  on(input, "change", () => input.files[0] && openFiles({ [name]: input.files[0] }).finally(() => (input.value = "")));
  on(section, "dragover", () => mark(true));
  on(section, "dragleave", () => mark(false));
  on(section, "drop", ({ dataTransfer: { files } }) => (mark(false), files[0] && openFiles({ [name]: files[0] })));
  on($(".remove", section), "click", () => change({ [name]: null, ...(name === "stops" && NO_PLAN) }));
}
// A file that is dropped beside its place must not take the place of the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
for (const input of document.querySelectorAll("[data-option]")) {
  on(input, "change", () => change({ options: { ...state.options, [input.dataset.option]: input.value.trim() } }));
}
for (const name of ["now", "more"]) on($(`#${name}`), "change", ({ target }) => change({ [name]: target.value.trim() }));
for (const name of ["keep", "seconds"]) on($(`#${name}`), "change", ({ target }) => remember({ [name]: target.value.trim() }));
for (const button of document.querySelectorAll("[data-download]")) on(button, "click", () => download(button.dataset));
on($("#example"), "click", () => {
  const files = Object.entries(EXAMPLE).map(([name, text]) => [name, new File([text], `${OF_EXAMPLE} ${name}`)]);
  return openFiles(Object.fromEntries(files), { ...NO_PLAN, options: { speed: "30" }, more: "" });
});
on($("#add"), "click", async () => {
  const row = await newOrder(state.stops);
  if (row) await change({ stops: { ...state.stops, rows: [...state.stops.rows, row], keys: [...state.stops.keys, newKey()] } });
});
on($("#plan"), "click", plan);
on($("#stop"), "click", () => ask(`jobs/${job}`, undefined, "DELETE"));
on($("#undo"), "click", undo);
on($("#clear"), "click", () => change(NO_PLAN));
on(document, "keydown", (event) => (event.ctrlKey || event.metaKey) && event.key === "z" && !event.target.matches("input:not([type])") && undo());
listenToBoard(actions);

async function resume() {
  ({ state, earlier, job } = (await stored().catch(() => null)) ?? { state, earlier, job });
  $("#lists").open &&= !state.plan;
  await refresh();
  if (job) await watch();
}

on(otherTabs, "message", resume);
addEventListener("beforeunload", () => document.activeElement.blur()); // which ends an edit
resume();
