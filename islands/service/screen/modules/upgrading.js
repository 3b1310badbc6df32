// Work that an earlier release has saved, in today's terms.
export const FORMAT = 2;

export function upgraded(saved) {
  if (saved.format === FORMAT) return saved;
  const [work, ...earlier] = [saved.state, ...saved.earlier].map(upgradedWork);
  return { format: FORMAT, revision: null, job: null, work, earlier };
}

// Its menus went by position, and its locks by name.
function upgradedWork({ stops, vehicles, options, more, seconds, keep, plan, locks, now }) {
  const meaningsOf = (grid) =>
    Object.fromEntries(Object.entries(grid?.choices ?? {}).map(([at, field]) => [grid.headings[at], field]));
  const keysOf = (list) => locks[list].map((name) => plan?.keys[list][name] ?? `name ${name}`);
  return {
    stops: upgradedGrid(stops),
    vehicles: upgradedGrid(vehicles),
    meanings: { stops: meaningsOf(stops), vehicles: meaningsOf(vehicles) },
    answers: {},
    plan: plan && JSON.stringify(plan),
    moved: null,
    locks: [...keysOf("stops"), ...keysOf("vehicles")],
    printed: null,
    ...{ options, more, seconds, keep, now },
  };
}

function upgradedGrid(old) {
  if (!old) return null;
  const { name, delimiter, headings, rows, keys } = old;
  const grid = { delimiter, headings, rows, keys, typed: {}, hidden: [] };
  return { ...grid, name, opened: grid, file: null };
}
