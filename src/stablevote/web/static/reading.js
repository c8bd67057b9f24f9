// Step 2: how the files were understood, and the controls that correct it.

import { choices } from "./choices.js";
import {
  button,
  byId,
  counted,
  download,
  element,
  items,
  keepingFocus,
  number,
  option,
  printable,
  showError,
  withoutAdvice,
} from "./dom.js";
import { showTable, startTable } from "./table.js";

let shown = null;
let reread;
let recount;

export function start(onReading, onCounting) {
  [reread, recount] = [onReading, onCounting];
  startTable(correct);
  byId("undo").onclick = () => {
    choices.corrections.pop();
    reread();
  };
  byId("contest").onchange = ({ target }) => chooseContest(target.value);
  byId("merge").onclick = () => {
    const [old, kept] = [byId("merge-old").value, byId("merge-new").value];
    const merge = { [old]: kept };
    if (old !== kept) correct(mergeWords(merge), { merge });
  };
  for (const field of document.querySelectorAll("[data-option]")) {
    field.onchange = () => {
      const name = field.dataset.option;
      const label = field.closest("label").firstChild.textContent.trim();
      const words = field.selectedOptions?.[0].text ?? (field.value || "not given");
      const changes = { [name]: field.value || null };
      if (["format", "columns", "sheet"].includes(name)) changes.layout = null;
      correct(`${label}: ${words}`, changes, name);
    };
  }
  byId("save-layout").onclick = () =>
    download("layout.json", JSON.stringify(shown.layout, null, 2));
  byId("open-layout").onclick = () => byId("layout-file").click();
  byId("layout-file").onchange = openLayout;
}

function correct(words, changes, subject = null) {
  choices.correct(words, changes, subject);
  reread();
}

/** Corrections to one contest's names and columns say nothing of another's. */
function chooseContest(contest) {
  choices.without.clear();
  const changes = { contest, merge: null, layout: null, columns: null };
  correct(`Contest: ${contest}`, changes, "contest");
}

async function openLayout({ target }) {
  const [file] = target.files;
  try {
    correct(`The layout in ${file.name}`, { layout: JSON.parse(await file.text()) });
  } catch {
    showError("reading-error", "Not a layout.", `${file.name} was not saved by stablevote.`);
  }
  target.value = "";
}

export function forget() {
  shown = null;
  show({});
}

export function showBusy() {
  byId("reading").ariaBusy = "true";
  if (!shown?.reading) byId("summary").textContent = "Reading…";
  keepingFocus("reading-title", showCorrections);
}

/** Takes an inspection, or for a refusal only its `error` and `rivals`. */
export function show(inspection) {
  // After a correction that does not work, the table stays, so that the next can complete it.
  const earlier = inspection.error && choices.corrections.length ? shown : null;
  const { reading = null, caveats = [], rivals = [], error = null } = inspection;
  const offered = rivals.map(({ options }) => options.contest).filter(Boolean);
  const known = [inspection.contests, error && offered, earlier?.contests];
  shown = {
    ...inspection,
    table: inspection.table ?? earlier?.table,
    layout: inspection.layout ?? earlier?.layout,
    contests: known.find((contests) => contests?.length) ?? [],
  };
  keepingFocus("reading-title", () => {
    byId("reading").ariaBusy = "false";
    byId("summary").textContent = reading ? summary(inspection) : "";
    showRefusal(error, rivals, shown.contests);
    byId("doubts").replaceChildren(...caveats.map(doubt));
    showCorrections();
    showContests(shown.contests, reading?.contest ?? choices.reading.contest);
    showTable(shown);
    showCandidates(inspection.candidates ?? [], reading?.format === "pairwise");
    showDetails(inspection);
  });
}

function summary({ reading, candidates }) {
  const parts = [counted(candidates.length, "candidate")];
  if (reading.ballots !== null) parts.unshift(counted(reading.ballots, "ballot"));
  const odd = [];
  if (reading.blank) odd.push(`${number(reading.blank)} blank`);
  if (reading.cut_short) odd.push(`${number(reading.cut_short)} cut short`);
  const sentence = `${parts.join(" and ")}, read as ${reading.layout}.`;
  return odd.length ? `${sentence} Of the ballots, ${odd.join(" and ")}.` : sentence;
}

function showRefusal(error, rivals, contests) {
  const offers = element("p", { className: "buttons" }, rivals.map(rivalButton));
  const isChoice =
    contests.length > 1 && rivals.length > 0 && rivals.every((r) => r.options.contest);
  if (isChoice && !choices.reading.contest) {
    const words = `There are ${number(contests.length)} ranked contests. Choose one to count.`;
    byId("reading-error").replaceChildren(element("p", { className: "caveat" }, words));
  } else {
    const cause = rivals.length ? withoutAdvice(error ?? "") : error;
    showError("reading-error", "This cannot be counted yet.", cause, offers);
  }
}

const mergeWords = (merge) =>
  Object.entries(merge)
    .map(([old, kept]) => `${old} is the same as ${kept}`)
    .join("; ");

function rivalButton({ text, options }) {
  if (options.merge) {
    return button("Merge the spellings", () => correct(mergeWords(options.merge), options));
  }
  const labels = options.blank_label ?? options.overvote_label;
  const words = labels ? `Read ${[labels].flat().join(", ")} as ${text}` : `Read ${text}`;
  return button(printable(words), () => correct(words, options));
}

function doubt({ doubt: text, rival, keep }) {
  const confirm = keep && button("Keep it as it is", () => correct(`Confirmed: ${text}`, keep));
  return element(
    "div",
    { className: "caveat" },
    element("p", {}, element("strong", {}, "Check this. "), printable(text)),
    element("p", { className: "buttons" }, rival && rivalButton(rival), confirm),
  );
}

function showCorrections() {
  byId("corrections").hidden = !choices.corrections.length;
  const words = choices.corrections.map((correction) => printable(correction.words));
  byId("correction-list").replaceChildren(...items(words));
  for (const field of document.querySelectorAll("[data-option]")) {
    field.value = choices.reading[field.dataset.option] ?? "";
  }
}

function showContests(contests, chosen) {
  byId("contest-row").hidden = contests.length < 2;
  const prompt = Object.assign(option("", "Choose one", true), { disabled: true });
  const options = contests.map((name) => option(name, printable(name), name === chosen));
  byId("contest").replaceChildren(prompt, ...options);
}

function showCandidates(candidates, areBattles) {
  byId("candidate-part").hidden = !candidates.length;
  byId("candidate-title").textContent = counted(candidates.length, "candidate");
  const counts = candidates.some(({ ranked }) => ranked !== null);
  const titles = areBattles ? ["Battles", "Won"] : ["Ranked by", "First for"];
  const heads = (counts ? titles : []).map((title) =>
    element("th", { scope: "col", className: "number" }, title),
  );
  const rows = candidates.map(({ name, ranked, first }, i) => {
    const box = element("input", { type: "checkbox", id: `candidate-${i}` });
    box.checked = !choices.without.has(name);
    box.onchange = () => {
      if (box.checked) choices.without.delete(name);
      else choices.without.add(name);
      recount();
    };
    const cells = (counts ? [ranked, first] : []).map((value) =>
      element("td", { className: "number" }, number(value)),
    );
    const label = element("label", {}, box, printable(name));
    return element("tr", {}, element("th", { scope: "row" }, label), cells);
  });
  byId("candidates").replaceChildren(
    element("thead", {}, element("tr", {}, element("th", { scope: "col" }, "Name"), heads)),
    element("tbody", {}, rows),
  );
  const frame = byId("candidates").parentElement;
  const more = frame.scrollHeight > frame.clientHeight ? " The list scrolls." : "";
  byId("candidate-note").textContent = `Untick one to count without them.${more}`;
  byId("merge-part").hidden = !counts || candidates.length < 2;
  for (const [id, first] of [
    ["merge-old", 1],
    ["merge-new", 0],
  ]) {
    const options = candidates.map(({ name }, i) => option(name, printable(name), i === first));
    byId(id).replaceChildren(...options);
  }
}

function showDetails({ first_ballots: ballots = [], reasons = [], rivals = [], reading, layout }) {
  const written = ballots.map(({ weight, ranking }) => {
    const order = ranking.map((names) => names.join(" = ")).join(" > ") || "(blank)";
    return printable(weight === 1 ? order : `${number(weight)} × ${order}`);
  });
  byId("ballot-part").hidden = !written.length;
  byId("ballots").replaceChildren(...items(written));
  const notes = [...reasons, ...(reading?.notices ?? [])].map(printable);
  const offers = reading ? rivals.map(rivalButton) : [];
  byId("reason-part").hidden = !notes.length && !offers.length;
  byId("reasons").replaceChildren(...items(notes));
  byId("rivals").replaceChildren(...offers);
  byId("save-layout").disabled = !layout;
}
