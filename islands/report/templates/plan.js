// Choosing a vehicle, and the map. Users' text only ever goes in as textContent.
const MOST_NUMBERED = 130; // stops in view; any more would hide the routes
const ARROW_SPACING = 110; // pixels
const STREET_WIDTHS = [3, 2, 1.1, 0.7];

function decoded(polyline) {
  const numbers = [];
  let bits = 0, shift = 0;
  for (const sign of polyline) {
    const chunk = sign.charCodeAt(0) - 63;
    bits |= (chunk & 31) << shift;
    shift += 5;
    if (chunk < 32) {
      numbers.push((numbers.at(-2) ?? 0) + (bits & 1 ? ~(bits >> 1) : bits >> 1));
      bits = shift = 0;
    }
  }
  return Array.from({ length: numbers.length / 2 }, (_, at) => [numbers[2 * at] / 1e5, numbers[2 * at + 1] / 1e5]);
}

function element(className, text) {
  return Object.assign(document.createElement("span"), { className, textContent: text });
}

function pin(position, className, text, label, colour) {
  const html = element(`pin ${className}`, text);
  if (colour) html.style.setProperty("--colour", colour);
  const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
  return L.marker(position, { icon, keyboard: false }).bindTooltip(element("", label), { offset: [10, 0] });
}

// Chevrons at even distances on the screen.
function arrows(map, line) {
  const found = [], view = map.getPixelBounds(), points = line.map((position) => map.project(position));
  let ahead = ARROW_SPACING / 3;
  for (let at = 1; at < points.length; at++) {
    const from = points[at - 1], length = from.distanceTo(points[at]);
    const way = points[at].subtract(from).divideBy(length), side = L.point(-way.y, way.x).multiplyBy(4.5);
    if (!view.intersects(L.bounds(from, points[at]))) continue;
    for (; ahead < length; ahead += ARROW_SPACING) {
      const tip = from.add(way.multiplyBy(ahead)), back = tip.subtract(way.multiplyBy(7));
      if (view.contains(tip)) found.push([back.add(side), tip, back.subtract(side)].map((point) => map.unproject(point)));
    }
    ahead -= length;
  }
  return found;
}

// Returns the function that shows one vehicle, or all of them.
function drawMap(plan, container, choose) {
  const drawing = JSON.parse(container.nextElementSibling.textContent);
  const planar = { crs: L.CRS.Simple, minZoom: -50, maxZoom: 50 };
  const map = L.map(container, { ...(drawing.geographic ? { maxZoom: 19 } : planar), zoomSnap: 0.25, scrollWheelZoom: false });
  map.attributionControl.setPrefix(false);
  if (drawing.on_roads) map.attributionControl.addAttribution("© OpenStreetMap contributors");
  if (drawing.geographic) L.control.scale({ imperial: false }).addTo(map);
  map.on("click", () => map.scrollWheelZoom.enable());

  map.createPane("streets").style.zIndex = 250;
  const renderer = L.canvas({ pane: "streets" });
  const streets = L.layerGroup(
    drawing.streets.map((lines, rank) => L.polyline(lines.map(decoded), { renderer, color: "#d3d6d6", weight: STREET_WIDTHS[rank], interactive: false })),
  );
  const routes = drawing.vehicles.map((vehicle, index) => {
    const line = vehicle.line ? decoded(vehicle.line) : vehicle.path;
    const style = { color: vehicle.colour, className: "route-line", bubblingMouseEvents: false };
    const layer = L.polyline(line, style).on("click", () => choose(index));
    return { ...vehicle, index, line, layer: layer.bindTooltip(element("", vehicle.name), { sticky: true }) };
  });
  const places = [...drawing.depots, ...drawing.left_out].map((place) => place.position);
  const details = L.layerGroup();
  let chosen = null;

  function fit() {
    const shown = chosen === null ? [...routes.flatMap((route) => route.line.concat(route.path)), ...places] : routes[chosen].line.concat(routes[chosen].path);
    const bounds = L.latLngBounds(shown), isPoint = bounds.getNorthEast().equals(bounds.getSouthWest(), 0);
    map.fitBounds(bounds, { padding: [22, 22], animate: false, maxZoom: drawing.geographic ? 17 : isPoint ? 0 : 50 });
  }

  function drawDetails() {
    const view = map.getBounds(), shown = chosen === null ? routes : [routes[chosen]];
    const inView = shown.flatMap((route) => route.stops.filter((stop) => view.contains(stop.position)).map((stop) => [route, stop]));
    const areNumbered = inView.length <= MOST_NUMBERED * (chosen === null ? 1 : 4);
    details.clearLayers();
    for (const route of shown) {
      L.polyline(arrows(map, route.line), { color: route.colour, weight: 2.2, interactive: false, className: "arrows" }).addTo(details);
    }
    for (const [route, stop] of inView) {
      const dot = { radius: 3.5, color: "white", weight: 1, fillColor: route.colour, fillOpacity: 1 };
      const marker = areNumbered ? pin(stop.position, "", stop.number, stop.label, route.colour) : L.circleMarker(stop.position, dot).bindTooltip(element("", stop.label));
      marker.on("click", () => chosen === null && choose(route.index)).addTo(details);
    }
  }

  function show(index) {
    chosen = index;
    for (const route of routes) {
      const isFaint = chosen !== null && chosen !== route.index;
      route.layer.setStyle({ opacity: isFaint ? 0.18 : 0.9, weight: chosen === route.index ? 4 : 2.5 });
    }
    routes[chosen]?.layer.bringToFront();
    fit();
    drawDetails();
  }

  fit();
  [streets, ...routes.map((route) => route.layer), details].forEach((layer) => layer.addTo(map));
  drawing.depots.forEach((depot) => pin(depot.position, "depot", "", depot.label).addTo(map));
  drawing.left_out.forEach((stop) => pin(stop.position, "out", "×", stop.label).addTo(map));
  map.on("moveend", drawDetails);
  show(null);

  const box = plan.querySelector(".key input");
  // OpenStreetMap's policy asks for a Referer, which only a page from a web server sends.
  if (box?.hasAttribute("data-needs-referer") && !location.protocol.startsWith("http")) {
    box.parentElement.replaceWith(element("", "For map tiles, name a tile server with --tiles"));
  } else if (box) {
    const tiles = L.tileLayer(box.dataset.url, { maxZoom: 19, referrerPolicy: "origin", attribution: "© OpenStreetMap contributors" });
    box.addEventListener("change", () => map.removeLayer(box.checked ? streets : tiles).addLayer(box.checked ? tiles : streets));
  }
  // The paper is of another size than the screen.
  matchMedia("print").addEventListener("change", () => {
    map.invalidateSize({ animate: false });
    show(chosen);
  });
  return show;
}

for (const plan of document.querySelectorAll(".plan")) {
  const buttons = [...plan.querySelectorAll(".legend button")], tables = [...plan.querySelectorAll(".route")];
  const container = plan.querySelector(".route-map");
  let chosen = null;
  const choose = (index) => {
    chosen = index === chosen ? null : index;
    buttons.forEach((button, at) => button.setAttribute("aria-pressed", at === chosen));
    tables.forEach((table, at) => table.classList.toggle("chosen", at === chosen));
    plan.classList.toggle("has-choice", chosen !== null);
    showOnMap?.(chosen);
  };
  const showOnMap = container && drawMap(plan, container, choose);
  buttons.forEach((button, index) => button.addEventListener("click", () => choose(index)));
  plan.classList.toggle("is-live", buttons.length > 1);
}
