// A plan's totals, its faults, its map and its timeline.
let shownMap = null;

function drawFigures(view) {
  const pair = (label, text) => [make("dt", {}, label), make("dd", {}, text)];
  $(".totals").replaceChildren(...Object.entries(view.totals).map((entry) => make("div", {}, ...pair(...entry))));
  $(".changes").replaceChildren(...Object.entries(view.changes).flatMap(([label, texts]) => pair(label, texts.join(", "))));
  $("#plan-faults").replaceChildren(
    ...view.faults.map((text) => make("li", { className: "error" }, text)),
    ...view.warnings.map((text) => make("li", { className: "doubt" }, text)),
  );
  $("#credit").textContent = view.credit;
}

// It keeps its view from plan to plan, as long as the stops are in the same region.
function drawRouteMap(view, chosen, choose) {
  const { drawing } = view, container = $(".route-map"), index = view.routes.findIndex((route) => route.id === chosen && route.rows.length);
  const region = drawing && JSON.stringify([drawing.geographic, drawing.on_roads, drawing.depots]);
  container.hidden = !drawing;
  if (shownMap && shownMap.region !== region) shownMap = void shownMap.map.remove();
  if (!drawing) return;
  shownMap ??= { region, chosen: null, ...routeMap(container, drawing, (at) => shownMap.choose(at)) };
  shownMap.choose = (at) => choose(view.routes[at].id);
  shownMap.update(drawing, index < 0 ? null : index);
  if (shownMap.chosen !== chosen) shownMap.show();
  shownMap.chosen = chosen;
}

function forgetMap() {
  shownMap = void shownMap?.map.remove();
}

function drawTimeline({ timeline: { first, last, ticks }, routes }) {
  const percent = (span) => `${(100 * span) / (last - first)}%`;
  const bar = (properties, from, to, ...text) => {
    const made = make("span", properties, ...text);
    Object.assign(made.style, { left: percent(from - first), width: to === null ? "" : percent(to - from) });
    return made;
  };
  const lanes = routes.filter((route) => route.rows.length).map(({ name, colour, rows }) => {
    const stays = rows.map((row) => {
      const className = [row.activity, row.state && "past", row.is_faulty && "faulty"].filter(Boolean).join(" ");
      return bar({ className, title: `${row.name} at ${row.start || row.arrival}` }, row.times[1], row.times[2]);
    });
    const day = bar({ className: "day" }, rows[0].times[0], rows.at(-1).times[2]);
    return make("div", { className: "lane", colour }, make("bdi", {}, name), make("div", {}, day, ...stays));
  });
  const axis = make("div", {}, ...ticks.map(([time, text]) => bar({}, time, null, text)));
  $("#timeline").replaceChildren(make("div", { className: "lane ticks" }, make("bdi", {}), axis), ...lanes);
}
