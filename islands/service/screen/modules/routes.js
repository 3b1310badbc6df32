// What follows from the routes that the server has shown, without asking it.
const isBetweenEnds = (row) => row.key !== null;

export function shownDay({ view, day, work }) {
  const today = view.days.find((own) => work.now.startsWith(own));
  const first = view.routes.find((route) => route.rows.length)?.day ?? view.days[0] ?? "";
  return view.days.includes(day) ? day : (today ?? first);
}

// The routes and the stops left out, with a move that the server has yet to time.
export function arranged({ view, work: { moved } }) {
  if (!moved) return { routes: view.routes, leftOut: view.left_out };
  const rows = new Map([...view.left_out, ...view.routes.flatMap((route) => route.rows)].map((row) => [row.key, row]));
  const reload = (key) => ({ key, name: "the depot", activity: "reload" });
  const routes = view.routes.map((route) => {
    if (!moved[route.key]) return route;
    const [start, end] = ["start", "end"].map((activity) => route.rows.filter((row) => row.activity === activity));
    const stops = moved[route.key].map((key) => rows.get(key) ?? reload(key));
    return { ...route, rows: [...start, ...stops, ...end] };
  });
  const planned = new Set(routes.flatMap(keysOf));
  const isLeftOut = (row) => isBetweenEnds(row) && row.activity !== "reload" && !planned.has(row.key);
  return { routes, leftOut: [...rows.values()].filter(isLeftOut) };
}

export const keysOf = (route) => route.rows.filter(isBetweenEnds).map((row) => row.key);

// The moves, if that stop goes before `next`, or else to the vehicle's end. Without a vehicle, it is left out.
export function withMove(state, key, vehicle, next) {
  const moved = { ...state.work.moved };
  for (const route of arranged(state).routes) {
    const others = keysOf(route).filter((own) => own !== key);
    const at = others.includes(next) ? others.indexOf(next) : others.length;
    const keys = route.key === vehicle ? others.toSpliced(at, 0, key) : others;
    if (String(keys) !== String(keysOf(route))) moved[route.key] = keys;
  }
  return moved;
}

export const sheetsOf = (view) =>
  Object.fromEntries(
    view.routes
      .filter((route) => route.rows.length)
      .map(({ key, name, rows }) => [key, { name, rows: rows.map((row) => row.printed) }]),
  );

// Against the sheets last downloaded. What has become of a stop that is past is no reason to print.
export function toPrint(view, printed) {
  if (!printed) return {};
  const used = view.routes.filter((route) => route.rows.length);
  const differs = ({ name, rows }, sheet) =>
    name !== sheet?.name ||
    rows.length !== sheet.rows.length ||
    rows.some((row, at) => !row.state && row.printed !== sheet.rows[at]);
  const again = used.filter((route) => differs(route, printed[route.key])).map((route) => route.name);
  const idle = Object.entries(printed).filter(([key]) => !used.some((route) => route.key === key));
  return {
    "Print again": again.length ? again : ["no sheet"],
    ...(idle.length > 0 && { "Take back": idle.map(([, sheet]) => `the sheet of ${sheet.name}`) }),
  };
}
