// Step 4: the downloads, and the command that gives the same result.

import { button, byId, download } from "./dom.js";
import { source } from "./source.js";

const ABOUT = "The certificate lets anyone check the result with stablevote verify.";

export const note = (words = ABOUT) => (byId("keep-note").textContent = words);

/** Each download is named after the first file. */
export function save(ending, content) {
  const stem = source.files[0].name.split("/")[0].replace(/\.[^.]*$/, "");
  download(`${stem}-${ending}`, content);
}

export function show(result, { text, layout }) {
  byId("keep").hidden = false;
  byId("command").textContent = text;
  byId("get-certificate").disabled = !result.winners;
  note(result.winners ? ABOUT : "An undecided count has no certificate.");
  const needed = source.onDisk ? [] : source.files.map((file) => [file.name, file]);
  if (layout) needed.push(["layout.json", JSON.stringify(layout, null, 2)]);
  byId("needs").replaceChildren(
    button("Copy", copy, { id: "copy", ariaLabel: "Copy the command" }),
    ...needed.map(([name, content]) => button(`Save ${name}`, () => download(name, content))),
  );
}

/** While a recount is under way, the old command would give another result. */
export function showStale() {
  byId("command").textContent = "…";
  byId("needs").replaceChildren(button("Copy", copy, { disabled: true }));
}

async function copy() {
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    note("Copied. Run it in the folder that holds the files.");
  } catch {
    getSelection().selectAllChildren(byId("command"));
    note("The command is selected. Copy it with the keyboard.");
  }
}
