// Ties the controls to their actions, and the state to what follows it.
import { edit, setOption, setTime, undo } from "./actions.js";
import { settled } from "./asking.js";
import { $, all } from "./dom.js";
import { listenToBoard } from "./dragging.js";
import { download, openExample, openFile } from "./files.js";
import { addRow } from "./lists.js";
import { render } from "./render.js";
import { search, stopSearch, watch } from "./searching.js";
import { NO_DAY, onUpdate, resume, state, tell, update } from "./state.js";

const on = (target, type, act) => target.addEventListener(type, act);

on(window, "unhandledrejection", (event) => {
  if (event.reason.name === "Error") event.preventDefault(); // one of ours, and no fault of the page
  tell(event.reason.message);
});

for (const section of all("[data-list]")) {
  const [list, input] = [section.dataset.list, $("input", section)];
  const mark = (isOn) => section.classList.toggle("is-target", isOn);
  on(input, "change", async () => {
    const [file] = input.files;
    input.value = ""; // so that the same file can be chosen again
    if (file) await openFile(list, file);
  });
  on(section, "dragover", () => mark(true));
  on(section, "dragleave", () => mark(false));
  on(section, "drop", async ({ dataTransfer: { files } }) => {
    mark(false);
    if (files[0]) await openFile(list, files[0]);
  });
  on($(".remove", section), "click", () => edit({ [list]: null, ...(list === "stops" && NO_DAY) }));
}
// A file that is dropped beside its place must not take the place of the page.
for (const type of ["dragover", "drop"]) {
  on(window, type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}

for (const field of all("[data-option]")) {
  const value = () => (field.type === "checkbox" ? field.checked : field.value.trim());
  on(field, "change", () => setOption(field.dataset.option, value()));
}
for (const name of ["keep", "seconds", "more"]) {
  on($(`#${name}`), "change", ({ target }) => edit({ [name]: target.value.trim() }));
}
for (const button of all("[data-download]")) {
  on(button, "click", () => download(button.dataset.download, button.dataset.file));
}
on($("#now"), "change", ({ target }) => setTime(target.value.trim()));
on($("#example"), "click", openExample);
on($("#add"), "click", () => addRow("stops"));
on($("#plan"), "click", search);
on($("#stop"), "click", () => stopSearch(state.job));
on($("#undo"), "click", undo);
on($("#clear"), "click", () => edit(NO_DAY));
on(document, "keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z";
  if (isUndo && !event.target.matches("input:not([type])")) undo();
});
on(window, "beforeunload", () => document.activeElement.blur()); // which ends an edit
listenToBoard();

await resume();
$("#lists").open = !state.work.plan;
for (const listener of [render, watch, settled]) onUpdate(listener);
update({});
