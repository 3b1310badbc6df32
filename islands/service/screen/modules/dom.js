// Making and finding elements.
export const $ = (selector, within = document) => within.querySelector(selector);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// Children that are text become text nodes, and never markup.
export function make(tag, properties, ...children) {
  const { label, colour, data, ...own } = properties;
  const made = Object.assign(document.createElement(tag), own);
  if (label) made.setAttribute("aria-label", label);
  if (colour) made.style.setProperty("--colour", colour);
  Object.assign(made.dataset, data);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

export const button = (text, onclick, more = {}) => make("button", { type: "button", onclick, ...more }, text);

export const classes = (...names) => names.filter(Boolean).join(" ");

const drawnFrom = new WeakMap();

// Whether that element was last drawn from other things than these.
export function isStale(element, ...things) {
  const before = drawnFrom.get(element);
  drawnFrom.set(element, things);
  return !before || things.some((thing, at) => thing !== before[at]);
}

export function answered(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}

// What the server has written into the page.
export const SETUP = JSON.parse($("#setup").textContent);
