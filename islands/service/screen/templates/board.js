// The routes as cards, between which stops are moved. Whether a move is good, only the server knows.
const EDGE = 45, SCROLL_STEP = 12; // pixels

const isInRoute = (row) => !["start", "end", "break"].includes(row.activity);
const movableIn = (card) => [...card.querySelectorAll("li:has(.handle)")];

function lockBox(label, checked, toggle) {
  return make("input", { type: "checkbox", label, title: label, checked, onchange: toggle });
}

function stopItem(row, locks, actions) {
  const isMovable = isInRoute(row) && !row.is_fixed;
  const name = row.activity === "reload" ? `Reload at ${row.name}` : row.name;
  const handle = make("button", { type: "button", className: "handle", label: `Move ${name}` }, row.order ?? (row.why ? "×" : "↺"));
  const remarks = [
    row.window && make("span", { className: "aside remark" }, row.window),
    ...[row.late, row.caution, row.why].map((text) => text && make("span", { className: "doubt remark" }, text)),
  ];
  const item = make(
    "li",
    { className: [row.activity, row.state && "past", row.is_faulty && "faulty"].filter(Boolean).join(" ") },
    isMovable ? handle : make("span", { className: "aside" }, row.order),
    make("bdi", {}, name),
    make("span", { className: "aside" }, [row.state, row.start || row.arrival].filter(Boolean).join(" ")),
    isMovable && row.order ? lockBox(`Lock ${name}`, locks.stops.includes(row.id), () => actions.lock("stops", row.id)) : make("span", {}),
    ...remarks,
  );
  return Object.assign(item, { stop: row.id, isInRoute: isInRoute(row) });
}

function routeCard(route, locks, chosen, actions) {
  const title = [make("b", {}, make("bdi", {}, route.name)), make("span", { className: "aside" }, route.summary)];
  const lock = lockBox(`Lock ${route.name}`, locks.vehicles.includes(route.id), () => actions.lock("vehicles", route.id));
  const head = make(
    "div",
    { className: "head" },
    make("button", { type: "button", className: "choice", onclick: () => actions.choose(route.id) }, ...title),
    route.id !== null && make("label", { className: "lock" }, "Lock ", lock),
  );
  const faults = route.faults.map((fault) => make("p", { className: "error" }, fault));
  const list = make("ol", {}, ...route.rows.map((row) => stopItem(row, locks, actions)));
  const className = `card${route.id !== null && route.id === chosen ? " is-chosen" : ""}`;
  return Object.assign(make("section", { className, colour: route.colour, label: route.name }, head, ...faults, list), { vehicle: route.id });
}

function drawBoard(view, locks, chosen, actions) {
  const board = $("#board"), scrolls = new Map([...board.children].map((card) => [card.vehicle, $("ol", card).scrollTop]));
  const focused = board.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
  const summary = view.left_out.length ? view.advice : "Drag a stop here to take it off its route";
  const leftOut = { id: null, name: `Left out: ${view.left_out.length}`, summary, faults: [], rows: view.left_out };
  const routes = [leftOut, ...view.routes.toSorted((one, other) => one.number - other.number)];
  board.replaceChildren(...routes.map((route) => routeCard(route, locks, chosen, actions)));
  for (const card of board.children) $("ol", card).scrollTop = scrolls.get(card.vehicle) ?? 0;
  if (focused) [...board.querySelectorAll("button, input")].find((each) => each.getAttribute("aria-label") === focused)?.focus();
}

// Moves the item before `next`, or else to the card's end, and reads the routes off the cards.
function moveItem(item, card, next, actions) {
  const list = $("ol", card), cards = [...$("#board").children].filter((each) => each.vehicle !== null);
  const hasFocus = item.contains(document.activeElement);
  list.insertBefore(item, next ?? $("li.end", list));
  if (hasFocus) $(".handle", item).focus();
  const stopsOf = (each) => [...each.querySelectorAll("li")].filter((own) => own.isInRoute).map((own) => own.stop);
  $("#spoken").textContent = `${$("bdi", item).textContent} is now number ${stopsOf(card).indexOf(item.stop) + 1} of ${card.getAttribute("aria-label")}`;
  actions.move(Object.fromEntries(cards.map((each) => [each.vehicle, stopsOf(each)])));
}

function moveByKey(event, actions) {
  const item = event.target.closest("li"), card = item.closest(".card"), items = movableIn(card), at = items.indexOf(item);
  const beside = { ArrowLeft: card.previousElementSibling, ArrowRight: card.nextElementSibling }[event.key];
  if (beside) moveItem(item, beside, movableIn(beside)[at], actions);
  else if (event.key === "ArrowUp" && at > 0) moveItem(item, card, items[at - 1], actions);
  else if (event.key === "ArrowDown" && at < items.length - 1) moveItem(item, card, items[at + 2], actions);
  if (event.key.startsWith("Arrow")) event.preventDefault();
}

function scrollNearEdge(box, y) {
  const { top, bottom } = box === document.documentElement ? { top: $("header").offsetHeight, bottom: innerHeight } : box.getBoundingClientRect();
  const before = box.scrollTop;
  box.scrollTop += y < top + EDGE ? -SCROLL_STEP : y > bottom - EDGE ? SCROLL_STEP : 0;
  return box.scrollTop !== before;
}

// By pointer events, which a finger gives too.
function drag(start, actions) {
  const item = start.target.closest("li"), carried = make("div", { id: "carried" }, $("bdi", item).textContent);
  const ended = new AbortController(), listen = (type, listener) => addEventListener(type, listener, { signal: ended.signal });
  let pointer = start, card = null, next = null;

  function aim() {
    card?.classList.remove("is-last");
    next?.classList.remove("is-next");
    card = document.elementFromPoint(pointer.clientX, pointer.clientY)?.closest(".card");
    next = card && movableIn(card).find((each) => each !== item && pointer.clientY < each.getBoundingClientRect().top + each.offsetHeight / 2);
    next ? next.classList.add("is-next") : card?.classList.add("is-last");
  }

  function follow() {
    if (ended.signal.aborted) return;
    const boxes = [card && $("ol", card), $("#board"), document.documentElement];
    if (carried.isConnected && boxes.some((box) => box && scrollNearEdge(box, pointer.clientY))) aim();
    requestAnimationFrame(follow);
  }

  function end(isDropped) {
    ended.abort();
    carried.remove();
    [item, card, next].forEach((each) => each?.classList.remove("is-dragged", "is-last", "is-next"));
    if (isDropped && card && item.isConnected) moveItem(item, card, next, actions);
  }

  listen("pointermove", (event) => {
    pointer = event;
    if (!carried.isConnected && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < 4) return;
    item.classList.add("is-dragged");
    Object.assign(document.body.appendChild(carried).style, { left: `${event.clientX + 14}px`, top: `${event.clientY - 12}px` });
    aim();
  });
  listen("pointerup", () => end(true));
  listen("pointercancel", () => end(false));
  listen("keydown", (event) => event.key === "Escape" && end(false));
  follow();
}

function listenToBoard(actions) {
  const isHandle = (event) => event.target.matches(".handle") && actions.mayMove();
  $("#board").addEventListener("pointerdown", (event) => isHandle(event) && !event.button && drag(event, actions));
  $("#board").addEventListener("keydown", (event) => isHandle(event) && moveByKey(event, actions));
}
