// Choosing a vehicle in the report.
function drawMap(plan, container, choose) {
  const { map, streets, show } = routeMap(container, JSON.parse(container.nextElementSibling.textContent), choose);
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
    show();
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
