// A plan's figures, its days, its map and its timeline.
import { choose } from "./actions.js";
import { $, button, classes, isStale, make } from "./dom.js";
import { inWords } from "./options.js";
import { shownDay, toPrint } from "./routes.js";
import { update } from "./state.js";

const TICK_MINUTES = [15, 30, 60, 120, 240, 360, 720];
const MOST_TICKS = 6;

export function drawFigures({ view, work: { printed } }) {
  if (!isStale($(".totals"), view, printed)) return;
  const pair = (label, text) => [make("dt", {}, label), make("dd", {}, text)];
  const changes = Object.entries({ ...view.changes, ...toPrint(view, printed) });
  $(".totals").replaceChildren(...Object.entries(view.totals).map((entry) => make("div", {}, ...pair(...entry))));
  $(".changes").replaceChildren(...changes.flatMap(([label, texts]) => pair(label, texts.join(", "))));
  $("#plan-faults").replaceChildren(
    ...view.faults.map((text) => make("li", { className: "error" }, text)),
    ...view.warnings.map((text) => make("li", { className: "doubt" }, inWords(text))),
  );
  $("#credit").textContent = view.credit;
}

export function drawDays(state) {
  const [{ view }, shown] = [state, shownDay(state)];
  if (!isStale($("#days"), view, shown)) return;
  const tabs = view.days.map((day) => {
    const own = view.routes.filter((route) => route.day === day);
    const stops = own.flatMap((route) => route.rows).filter((row) => row.order).length;
    const className = classes(own.some((route) => route.faults.length) && "error");
    const tab = button(day, () => update({ day }), { className, data: { day }, ariaPressed: String(day === shown) });
    tab.append(make("span", { className: "aside" }, ` ${stops} ${stops === 1 ? "stop" : "stops"}`));
    return tab;
  });
  $("#days").replaceChildren(...tabs);
}

let shownMap = null;

export function forgetMap() {
  shownMap?.map.remove();
  shownMap = null;
}

// It keeps its view from plan to plan, as long as the stops are in the same region.
export function drawMap(state) {
  const [{ view, chosen }, day, container] = [state, shownDay(state), $(".route-map")];
  container.hidden = !view.drawing;
  if (!view.drawing) return forgetMap();
  if (!isStale(container, view, chosen, day) && shownMap) return;
  const drawing = { ...view.drawing, vehicles: view.drawing.vehicles.filter((vehicle) => vehicle.day === day) };
  const index = drawing.vehicles.findIndex((vehicle) => vehicle.key === chosen);
  const region = JSON.stringify([drawing.geographic, drawing.on_roads, drawing.depots[0]]);
  if (shownMap?.region !== region) forgetMap();
  shownMap ??= { region, chosen: null, day, ...routeMap(container, drawing, (at) => choose(shownMap.keys[at])) };
  shownMap.update(drawing, index < 0 ? null : index);
  if (shownMap.chosen !== chosen || shownMap.day !== day) shownMap.show();
  Object.assign(shownMap, { chosen, day, keys: drawing.vehicles.map((vehicle) => vehicle.key) });
}

function ticksBetween(first, last, hasClock) {
  const least = (last - first) / MOST_TICKS;
  const step = (hasClock && TICK_MINUTES.find((minutes) => minutes >= least)) || Number((1.5 * least).toPrecision(1));
  const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
  const ticks = [];
  for (let time = Math.ceil(first / step) * step; time <= last; time += step) {
    const text = hasClock ? `${twoDigits((time / 60) % 24)}:${twoDigits(time % 60)}` : Number(time.toPrecision(9));
    ticks.push([time, String(text)]);
  }
  return ticks;
}

export function drawTimeline(state) {
  const [{ view }, day] = [state, shownDay(state)];
  if (!isStale($("#timeline"), view, day)) return;
  const routes = view.routes.filter((route) => route.day === day && route.rows.length);
  if (!routes.length) return $("#timeline").replaceChildren();
  const first = Math.min(...routes.map((route) => route.rows[0].span[0]));
  const last = Math.max(first + 1, ...routes.map((route) => route.rows.at(-1).span[1]));
  const percent = (span) => `${(100 * span) / (last - first)}%`;
  const bar = (properties, [from, to], text) => {
    const made = make("span", properties, text);
    Object.assign(made.style, { left: percent(from - first), width: to === undefined ? "" : percent(to - from) });
    return made;
  };
  const lanes = routes.map(({ name, colour, rows }) => {
    const stays = rows.map((row) => {
      const className = classes(row.activity, row.state && "past", row.is_faulty && "faulty");
      return bar({ className, title: `${row.name} at ${row.time}` }, row.span);
    });
    const whole = bar({ className: "day" }, [rows[0].span[0], rows.at(-1).span[1]]);
    const label = make("bdi", { title: name }, day ? name.replace(`${day} `, "") : name);
    return make("div", { className: "lane", colour }, label, make("div", {}, whole, ...stays));
  });
  const axis = make(
    "div",
    {},
    ...ticksBetween(first, last, view.has_clock).map(([time, text]) => bar({}, [time], text)),
  );
  $("#timeline").replaceChildren(make("div", { className: "lane ticks" }, make("bdi", {}), axis), ...lanes);
}
