// A plan's map. Users' text only ever goes in as textContent.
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

// Returns the map, its layer of streets, and the functions that show one vehicle or another plan.
function routeMap(container, first, choose) {
  const planar = { crs: L.CRS.Simple, minZoom: -50, maxZoom: 50 };
  const map = L.map(container, { ...(first.geographic ? { maxZoom: 19 } : planar), zoomSnap: 0.25, scrollWheelZoom: false });
  map.attributionControl.setPrefix(false);
  if (first.on_roads) map.attributionControl.addAttribution("© OpenStreetMap contributors");
  if (first.geographic) L.control.scale({ imperial: false }).addTo(map);
  map.on("click", () => map.scrollWheelZoom.enable());

  map.createPane("streets").style.zIndex = 250;
  const renderer = L.canvas({ pane: "streets" });
  const streets = L.layerGroup(), lines = L.layerGroup(), details = L.layerGroup();
  let drawing, routes, chosen = null;

  function take(next) {
    drawing = next;
    if (!streets.getLayers().length) {
      const style = { renderer, color: "#d3d6d6", interactive: false };
      drawing.streets.forEach((own, rank) => streets.addLayer(L.polyline(own.map(decoded), { ...style, weight: STREET_WIDTHS[rank] })));
    }
    routes = drawing.vehicles.map((vehicle, index) => {
      const line = vehicle.line ? decoded(vehicle.line) : vehicle.path;
      const style = { color: vehicle.colour, className: "route-line", bubblingMouseEvents: false };
      const layer = L.polyline(line, style).on("click", () => choose(index));
      return { ...vehicle, index, line, layer: layer.bindTooltip(element("", vehicle.name), { sticky: true }) };
    });
    lines.clearLayers();
    routes.forEach((route) => lines.addLayer(route.layer));
    drawing.depots.forEach((depot) => lines.addLayer(pin(depot.position, "depot", "", depot.label)));
    drawing.left_out.forEach((stop) => lines.addLayer(pin(stop.position, "out", "×", stop.label)));
  }

  function fit() {
    const places = [...drawing.depots, ...drawing.left_out].map((place) => place.position);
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

  function highlight(index) {
    chosen = index;
    for (const route of routes) {
      const isFaint = chosen !== null && chosen !== route.index;
      route.layer.setStyle({ opacity: isFaint ? 0.18 : 0.9, weight: chosen === route.index ? 4 : 2.5 });
    }
    routes[chosen]?.layer.bringToFront();
    drawDetails();
  }

  function show(index = chosen) {
    chosen = index;
    fit();
    highlight(index);
  }

  take(first);
  fit();
  [streets, lines, details].forEach((layer) => layer.addTo(map));
  map.on("moveend", drawDetails);
  show(null);
  return { map, streets, show, update: (next, index) => (take(next), highlight(index)) };
}
