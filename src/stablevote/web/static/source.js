// Step 1: files that are dropped, chosen, pasted or typed.

import { button, byId, counted, element, number, printable, showError } from "./dom.js";

const TYPING_PAUSE_MS = 500;
const FILES_LISTED = 12;
const limits = byId("app").dataset;

/** `onDisk` is false for typed ballots and examples, which a command could not find. */
export const source = { files: [], onDisk: true };

let changed;
let typingTimer;

/** `onChange(isNew)` is told whether this is another election, or the same with more or less. */
export function start(onChange) {
  changed = onChange;
  for (const [opener, input] of [
    ["choose", "file"],
    ["choose-folder", "folder"],
    ["add", "more-files"],
  ]) {
    byId(opener).onclick = () => byId(input).click();
    byId(input).onchange = async ({ target }) => {
      const named = [...target.files].map((file) => [file.webkitRelativePath || file.name, file]);
      await take(named, input === "more-files");
      target.value = "";
    };
  }
  for (const example of document.querySelectorAll("[data-example]")) {
    example.onclick = () => openExample(example.dataset.example);
  }
  byId("restart").onclick = () => {
    use([], { isNew: true });
    byId("choose").focus();
  };
  byId("typed").oninput = () => {
    clearTimeout(typingTimer);
    typingTimer = setTimeout(useTyped, TYPING_PAUSE_MS);
  };
  document.addEventListener("paste", pasted);
  acceptDrops();
}

function acceptDrops() {
  const show = (on) => document.body.classList.toggle("dragging", on);
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    show(true);
  });
  document.addEventListener("dragleave", () => show(false));
  document.addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    show(false);
    const dropped = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const found = dropped.map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesIn(entry) : [[file.name, file]];
    });
    await take((await Promise.all(found)).flat());
  });
}

async function filesIn(entry) {
  const ask = (method, of) => new Promise((resolve, reject) => method.call(of, resolve, reject));
  if (entry.isFile) return [[entry.fullPath.slice(1), await ask(entry.file, entry)]];
  const reader = entry.createReader();
  const found = [];
  for (let batch; (batch = await ask(reader.readEntries, reader)).length;) {
    found.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
  return found;
}

/** Only while the page is empty, so that a stray paste cannot replace an election. */
function pasted(event) {
  if (source.files.length || event.target.matches("textarea, input")) return;
  // Copied cells come with a picture of themselves, so text comes first.
  const text = event.clipboardData.getData("text/plain");
  if (text) {
    byId("typed").value = text;
    useTyped();
  } else {
    take([...event.clipboardData.files].map((file) => [file.name, file]));
  }
}

function useTyped() {
  const text = byId("typed").value;
  const files = text.trim() ? [new File([text], "ballots.txt")] : [];
  use(files, { isNew: !source.files.length, onDisk: false, typed: true });
}

async function openExample(name) {
  try {
    const response = await fetch(`/examples/${name}`);
    use([new File([await response.blob()], name)], { isNew: true, onDisk: false });
  } catch {
    showError("source-error", "No example.", "The server does not answer.");
  }
}

/** Takes [name, file] pairs. It keeps copies, so that every recount is of the same bytes. */
async function take(named, adding = false) {
  const hidden = /\/\.|(^|\/)__MACOSX\//;
  named = named.filter(([name]) => !hidden.test(name));
  if (!named.length) return;
  const names = new Set(named.map(([name]) => name));
  const kept = adding ? source.files.filter((file) => !names.has(file.name)) : [];
  const all = [...kept, ...named.map(([, file]) => file)];
  if (all.length > limits.files || totalSize(all) > limits.bytes) {
    const most = `${number(Number(limits.files))} files and ${limits.bytes / 2 ** 20} MiB`;
    showError(
      "source-error",
      "Too much.",
      `The limit is ${most}. Zip them, or use the command line.`,
    );
    return;
  }
  try {
    const copies = [];
    for (const [name, file] of named) copies.push(new File([await file.arrayBuffer()], name));
    copies.sort((a, b) => (a.name < b.name ? -1 : 1));
    use([...kept, ...copies], { isNew: !adding, onDisk: !adding || source.onDisk });
  } catch (error) {
    showError("source-error", "A file cannot be opened.", error.message);
  }
}

function use(files, { isNew, onDisk = true, typed = false }) {
  Object.assign(source, { files, onDisk });
  if (!typed) {
    clearTimeout(typingTimer);
    byId("typed").value = "";
  }
  showError("source-error");
  byId("source").classList.toggle("loaded", files.length > 0);
  byId("source").classList.toggle("typed", typed);
  byId("chosen").hidden = !files.length;
  const many = files.length > FILES_LISTED;
  const chips = many ? [chip(counted(files.length, "file"), files)] : files.map(fileChip);
  byId("files").replaceChildren(...chips);
  changed(isNew);
  if (files.length && !typed) byId("reading-title").focus({ preventScroll: true });
}

const totalSize = (files) => files.reduce((sum, file) => sum + file.size, 0);

function chip(name, files, remover = null) {
  const bytes = totalSize(files);
  const size = bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
  return element("li", {}, name, element("span", { className: "lead small" }, size), remover);
}

function fileChip(file) {
  const others = source.files.filter((other) => other !== file);
  const remove = () => use(others, { isNew: false, onDisk: source.onDisk });
  const remover = others.length > 0 && button("×", remove, { ariaLabel: `Remove ${file.name}` });
  return chip(printable(file.name.split("/").at(-1)), [file], remover);
}
