// Moving a stop with a pointer, which may be a finger, or with the arrow keys.
import { mayMove, move } from "./actions.js";
import { $, all, make } from "./dom.js";
import { state, update } from "./state.js";

const EDGE = 45; // pixels, as are the next two
const SCROLL_STEP = 12;
const LEAST_DRAG = 4;

const movableIn = (card) => all("li:has(.handle)", card);

function moveItem(item, card, next) {
  const name = $("bdi", item).textContent;
  const place = next ? `before ${$("bdi", next).textContent}` : "last";
  $("#spoken").textContent = `${name} is now ${place}, in ${card.ariaLabel}`;
  move(item.dataset.key, card.dataset.key, next?.dataset.key);
}

function moveByKey(event) {
  const item = event.target.closest("li");
  const card = item.closest(".card");
  const items = movableIn(card);
  const at = items.indexOf(item);
  const beside = { ArrowLeft: card.previousElementSibling, ArrowRight: card.nextElementSibling }[event.key];
  if (beside) moveItem(item, beside, movableIn(beside)[at]);
  else if (event.key === "ArrowUp" && at > 0) moveItem(item, card, items[at - 1]);
  else if (event.key === "ArrowDown" && at < items.length - 1) moveItem(item, card, items[at + 2]);
  if (event.key.startsWith("Arrow")) event.preventDefault();
}

function scrollNearEdge(box, y) {
  const window = { top: Math.max($("header").getBoundingClientRect().bottom, 0), bottom: innerHeight };
  const { top, bottom } = box === document.documentElement ? window : box.getBoundingClientRect();
  const before = box.scrollTop;
  box.scrollTop += y < top + EDGE ? -SCROLL_STEP : y > bottom - EDGE ? SCROLL_STEP : 0;
  return box.scrollTop !== before;
}

function drag(start) {
  const item = start.target.closest("li");
  const carried = make("div", { id: "carried" }, $("bdi", item).textContent);
  const ended = new AbortController();
  const listen = (type, listener) => addEventListener(type, listener, { signal: ended.signal });
  let [pointer, card, next] = [start, null, null];

  function aim() {
    card?.classList.remove("is-last");
    next?.classList.remove("is-next");
    const target = document.elementFromPoint(pointer.clientX, pointer.clientY);
    const day = target?.closest("[data-day]")?.dataset.day;
    if (day && day !== state.day) update({ day });
    card = target?.closest(".card");
    const isBelow = (other) => pointer.clientY < other.getBoundingClientRect().top + other.offsetHeight / 2;
    next = card && movableIn(card).find((other) => other.dataset.key !== item.dataset.key && isBelow(other));
    (next ?? card)?.classList.add(next ? "is-next" : "is-last");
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
    for (const each of [item, card, next]) each?.classList.remove("is-dragged", "is-last", "is-next");
    update({ isHeld: false });
    if (isDropped && card) moveItem(item, card, next);
  }

  listen("pointermove", (event) => {
    pointer = event;
    const distance = Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY);
    if (!carried.isConnected && distance < LEAST_DRAG) return;
    item.classList.add("is-dragged");
    document.body.append(carried);
    Object.assign(carried.style, { left: `${event.clientX + 14}px`, top: `${event.clientY - 12}px` });
    aim();
  });
  listen("pointerup", () => end(true));
  listen("pointercancel", () => end(false));
  listen("keydown", (event) => event.key === "Escape" && end(false));
  follow();
}

export function listenToBoard() {
  const isHandle = (event) => event.target.matches(".handle") && mayMove(state);
  const release = () => setTimeout(() => state.isHeld && update({ isHeld: false })); // after the click
  $("#board").addEventListener("pointerdown", (event) => {
    update({ isHeld: true });
    if (isHandle(event) && !event.button) drag(event);
  });
  for (const type of ["pointerup", "pointercancel", "contextmenu", "blur"]) addEventListener(type, release);
  $("#board").addEventListener("keydown", (event) => isHandle(event) && moveByKey(event));
}
