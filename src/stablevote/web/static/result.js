// Step 3: the count under way, its result, and the report.

import { byId, element, keepingFocus, listed, number, printable, showError } from "./dom.js";

const NAMES_IN_VERDICT = 4;
const LONG_VERDICT = 40;
const STILL_POSSIBLE_SHOWN = 20;
// A quick count should not flash a progress bar.
const QUIET_MS = 400;

let quietTimer;

export function start() {
  const frame = byId("frame");
  frame.onload = () => {
    const page = frame.contentDocument.documentElement;
    const fit = () => (frame.style.height = `${Math.ceil(page.getBoundingClientRect().height)}px`);
    new frame.contentWindow.ResizeObserver(() => requestAnimationFrame(fit)).observe(page);
    fit();
  };
}

/** A verdict that is no result. No earlier result stays in view beside new choices. */
export function showState(words) {
  keepingFocus("result-title", () => {
    setVerdict(words, "");
    byId("grounds").replaceChildren();
    byId("again-row").hidden = true;
    byId("report").hidden = true;
    showError("result-error");
  });
}

export function showWorking(words) {
  byId("activity").textContent = words;
  byId("still").textContent = "";
  byId("bar").removeAttribute("value");
  clearTimeout(quietTimer);
  quietTimer = setTimeout(() => (byId("working").hidden = false), QUIET_MS);
}

export function showIdle() {
  clearTimeout(quietTimer);
  keepingFocus("result-title", () => (byId("working").hidden = true));
}

export function showProgress({ seconds, candidates, share }) {
  byId("activity").textContent = `Counting for ${Math.round(seconds)} s`;
  if (share === null) byId("bar").removeAttribute("value");
  else byId("bar").value = share;
  if (candidates.length) byId("still").replaceChildren(...stillPossible(candidates));
}

const stillPossible = (names) => [
  element("strong", {}, `${number(names.length)} can still win: `),
  listed(names, STILL_POSSIBLE_SHOWN),
];

/** `summary` holds the lines that the command line prints; `without` those who were unticked. */
export function showResult(result, summary, without) {
  setVerdict(verdict(result), result.winners ? "decided" : "undecided");
  const warnings = result.caveats.filter((caveat) => caveat.changes_winner).map(warning);
  const [headline, ground] = summary;
  const reasons = [element("p", {}, result.winners ? ground : headline)];
  if (!result.winners) reasons.push(element("p", {}, stillPossible(result.strongest_first)));
  if (without.length) reasons.push(element("p", {}, `Counted without ${listed(without, 8)}.`));
  byId("grounds").replaceChildren(...warnings, ...reasons);
  byId("again-row").hidden = result.stopped_by !== "interrupt";
}

export function showFailure(message) {
  showError("result-error", "No answer.", message);
  byId("again-row").hidden = false;
}

export function showReport(html) {
  byId("frame").srcdoc = html;
  byId("report").hidden = false;
}

function verdict({ winners, stopped_by: limit }) {
  if (!winners) return limit === "interrupt" ? "Stopped: undecided" : "Undecided";
  if (winners.length === 1) return `${printable(winners[0])} wins`;
  const many = winners.length > NAMES_IN_VERDICT;
  return `${many ? `${number(winners.length)} candidates` : listed(winners, NAMES_IN_VERDICT)} tie`;
}

function setVerdict(words, className) {
  byId("answer").className = className;
  byId("verdict").textContent = words;
  byId("verdict").classList.toggle("long", words.length > LONG_VERDICT);
}

function warning({ text }) {
  const lead = element("strong", {}, "This changes the winner. ");
  return element("p", { className: "caveat" }, lead, printable(text));
}
