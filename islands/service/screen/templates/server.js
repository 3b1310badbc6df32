// Asking the server, and keeping the page's state in the browser.
const $ = (selector, within = document) => within.querySelector(selector);

// Children that are text become text nodes, and never markup.
function make(tag, properties, ...children) {
  const { label, colour, ...own } = properties;
  const made = Object.assign(document.createElement(tag), own);
  if (label) made.setAttribute("aria-label", label);
  if (colour) made.style.setProperty("--colour", colour);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

function answered(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

// Paths are relative, so that the page also works behind a proxy.
async function ask(path, body, method = body === undefined ? "GET" : "POST") {
  const token = sessionStorage.getItem("token"), headers = token ? { Authorization: `Bearer ${token}` } : {};
  const content = body === undefined || body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(path, { method, headers, body: content }).catch(() => {
    throw new Error("The server doesn't answer. Your work is kept in this browser.");
  });
  if (response.status === 401 && (await answered($("#token")))) {
    sessionStorage.setItem("token", $("#token input").value.trim());
    return ask(path, body, method);
  }
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: `The server answers with status ${response.status}.` }));
  throw Object.assign(new Error(error), { status: response.status });
}

const askJson = async (...question) => (await ask(...question)).json();

const outcomeOf = (request) =>
  new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }));

let database;
async function shelf(mode) {
  database ??= outcomeOf(Object.assign(indexedDB.open("islands"), { onupgradeneeded: ({ target }) => target.result.createObjectStore("screen") }));
  return (await database).transaction("screen", mode).objectStore("screen");
}

const stored = async () => outcomeOf((await shelf("readonly")).get("work"));

async function store(work) {
  const own = await shelf("readwrite"), request = own.put(work, "work");
  own.transaction.commit(); // at once, as the page may be closing
  return outcomeOf(request);
}
