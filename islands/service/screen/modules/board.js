// The routes as cards. Whether a move between them is good, only the server knows.
import { addReload, choose, edit, lock } from "./actions.js";
import { isShown } from "./asking.js";
import { $, all, button, classes, isStale, make } from "./dom.js";
import { inWords } from "./options.js";
import { arranged, shownDay } from "./routes.js";

const aside = (text, more) => make("span", { className: classes("aside", more) }, text);

const lockBox = (name, key) =>
  make("input", {
    type: "checkbox",
    label: `Lock ${name}`,
    title: `Lock ${name}`,
    data: { key },
    onchange: () => lock(key),
  });

function openingOf({ opening, name }) {
  const take = button("Put it there", () => edit({ moved: opening.moved }), { label: `Put ${name} there` });
  return make("span", { className: "remark opening" }, `${opening.text} `, take);
}

function stopItem(row) {
  const isMovable = row.key !== null && !row.is_fixed;
  const isReload = row.activity === "reload";
  const name = isReload ? `Reload at ${row.name}` : row.name;
  const handle = button(isReload ? "↺" : (row.order ?? "×"), null, { className: "handle", label: `Move ${name}` });
  const hours = [row.days, row.window].filter(Boolean).join(" · ");
  return make(
    "li",
    { className: classes(row.activity, row.state && "past", row.is_faulty && "faulty"), data: { key: row.key } },
    isMovable ? handle : aside(row.order),
    make("bdi", {}, name),
    aside([row.state, row.time].filter(Boolean).join(" ")),
    isMovable && row.order ? lockBox(name, row.key) : make("span", {}),
    hours && aside(hours, "remark"),
    ...[row.late, row.caution, row.why].map((text) => text && make("span", { className: "doubt remark" }, text)),
    row.opening && openingOf(row),
  );
}

function routeCard(route) {
  const name = route.day ? route.name.replace(`${route.day} `, "") : route.name;
  const title = button(make("b", {}, make("bdi", {}, name)), () => choose(route.key), { className: "choice" });
  title.append(aside(route.summary));
  const ownLock = route.key && make("label", { className: "lock" }, "Lock ", lockBox(name, route.key));
  const reload = { className: "add-reload", label: `Add a reload for ${name}` };
  return make(
    "section",
    { className: "card", colour: route.colour, label: route.name, data: { key: route.key } },
    make("div", { className: "head" }, title, ownLock),
    ...route.faults.map((fault) => make("p", { className: "error" }, fault)),
    make("ol", {}, ...route.rows.map(stopItem)),
    route.key && route.rows.length > 0 && button("Add a reload", () => addReload(route.key), reload),
  );
}

function leftOutRoute(state, stops) {
  const found = isShown(state) && state.openings?.view === state.view ? state.openings.found : {};
  const rows = stops.map((stop) => ({ ...stop, order: null, time: null, opening: found[stop.key] }));
  const summary = stops.length ? inWords(state.view.advice) : "Drag a stop here to take it off its route";
  return { key: "", name: `Left out: ${stops.length}`, summary, faults: [], rows };
}

// Only the cards that have changed are made anew.
function drawCards(board, routes) {
  const focused = board.contains(document.activeElement) && document.activeElement.ariaLabel;
  const old = new Map(all(".card", board).map((card) => [card.dataset.key, card]));
  routes.forEach((route, at) => {
    const [before, content] = [old.get(route.key), JSON.stringify(route)];
    const card = before && !isStale(before, content) ? before : routeCard(route);
    const scroll = before && card !== before ? $("ol", before).scrollTop : 0;
    isStale(card, content);
    if (card !== before) before?.remove();
    if (board.children[at] !== card) board.insertBefore(card, board.children[at] ?? null);
    if (scroll) $("ol", card).scrollTop = scroll;
  });
  for (const card of [...board.children].slice(routes.length)) card.remove();
  const lost = focused && document.activeElement.ariaLabel !== focused;
  if (lost)
    all("button, input", board)
      .find((each) => each.ariaLabel === focused)
      ?.focus();
}

export function drawBoard(state) {
  const { view, work, openings, chosen, isHeld } = state;
  const [board, day] = [$("#board"), shownDay(state)];
  const isOtherDay = isStale($("#how"), day);
  if (isHeld && !isOtherDay) return;
  if (isStale(board, view, work, openings, day, chosen)) {
    const { routes, leftOut } = arranged(state);
    drawCards(board, [leftOutRoute(state, leftOut), ...routes.filter((route) => route.day === day)]);
    const locks = new Set(work.locks);
    for (const box of all("input", board)) box.checked = locks.has(box.dataset.key);
    for (const card of board.children) card.classList.toggle("is-chosen", card.dataset.key === chosen);
  }
}
