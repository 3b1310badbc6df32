// Keeping the work in the browser, for a reload and for other tabs.
import { upgraded } from "./upgrading.js";

const outcomeOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

const opening = indexedDB.open("islands");
opening.onupgradeneeded = () => opening.result.createObjectStore("screen");
const database = outcomeOf(opening);

const shelf = async (mode) => (await database).transaction("screen", mode).objectStore("screen");

export async function stored() {
  const saved = await outcomeOf((await shelf("readonly")).get("work"));
  return saved && upgraded(saved);
}

export async function store(saved) {
  const own = await shelf("readwrite");
  const request = own.put(saved, "work");
  own.transaction.commit(); // at once, as the page may be closing
  await outcomeOf(request);
}

// What follows from an edit must not overwrite a later edit in another tab.
export async function storeUnlessEdited(saved) {
  const own = await shelf("readwrite");
  const revision = (await outcomeOf(own.get("work")))?.revision ?? null;
  if (revision === saved.revision) await outcomeOf(own.put(saved, "work"));
}
