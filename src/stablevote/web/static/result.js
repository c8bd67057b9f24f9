// Step 3: the count under way, its result, and the report.

import {
  byId,
  element,
  keepingFocus,
  listed,
  number,
  printable,
  showError,
  withoutAdvice,
} from "./dom.js";

const NAMES_IN_VERDICT = 4;
const PLACES_SHOWN = 8;
const LONGEST_REASON = 400;
const LONG_VERDICT = 40;
const STILL_POSSIBLE_SHOWN = 20;
// A quick count should not flash a progress bar.
const QUIET_MS = 400;

const SETTLE_FIRST = "Settle the doubt in step 2 first.";
const STOPS = {
  interrupt: "The count was stopped before it found the winner.",
  time: "The count reached its time limit. The command line has none.",
  memory: "The count reached its memory limit. The command line can use more.",
};

let quietTimer;
/** Whether the report last given to the frame is that of the present choices. */
let isCurrent = false;

export function start() {
  const frame = byId("frame");
  frame.onload = () => {
    const page = frame.contentDocument.documentElement;
    const fit = () => (frame.style.height = `${Math.ceil(page.getBoundingClientRect().height)}px`);
    new frame.contentWindow.ResizeObserver(() => requestAnimationFrame(fit)).observe(page);
    fit();
    byId("report").classList.toggle("stale", !isCurrent);
  };
}

/** A verdict that is no result. No earlier result stays in view beside new choices. */
export function showState(words, isPassing = false) {
  keepingFocus("result-title", () => {
    isCurrent = false;
    setVerdict(words, "");
    byId("grounds").replaceChildren();
    byId("again-row").hidden = true;
    byId("ranking-part").hidden = true;
    // During a recount the report keeps its room, so that the page does not jump.
    byId("report").classList.add("stale");
    if (!isPassing) byId("report").hidden = true;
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

function stillPossible(names) {
  const shown = names.slice(0, STILL_POSSIBLE_SHOWN).map(printable);
  if (names.length > shown.length) shown.push(`and ${number(names.length - shown.length)} more`);
  return [
    element("strong", {}, `${number(names.length)} can still win`),
    element(
      "span",
      { className: "names" },
      shown.map((name) => element("span", {}, name)),
    ),
  ];
}

/** `summary` holds the lines that the command line prints; `without` those who were unticked. */
export function showResult(result, summary, without) {
  setVerdict(verdict(result), result.winners ? "decided" : "undecided");
  const [, ground] = summary;
  const reasons = [element("p", { id: "why" }, result.winners ? ground : STOPS[result.stopped_by])];
  if (!result.winners) reasons.push(element("p", {}, stillPossible(result.strongest_first)));
  if (without.length) reasons.push(element("p", {}, `Counted without ${listed(without, 8)}.`));
  byId("grounds").replaceChildren(...reasons, ...warnings(result));
  byId("again-row").hidden = result.stopped_by !== "interrupt";
}

export function showExplained({ why, ranking }, candidates) {
  if (!ranking.length) return;
  if (why.length <= LONGEST_REASON) byId("why").textContent = printable(why);
  let value = 1;
  const places = ranking.slice(0, PLACES_SHOWN).map((names) => {
    const place = element("li", { value }, listed(names, NAMES_IN_VERDICT));
    value += names.length;
    return place;
  });
  const isWhole = value > candidates;
  byId("ranking-title").textContent = isWhole ? "Ranking" : "The first places";
  byId("ranking").replaceChildren(...places);
  byId("ranking-part").hidden = false;
}

/** A refusal with `rivals` is a doubt so plain that no winner is named until it is settled. */
export function showFailure({ message, rivals }) {
  byId("report").hidden = true;
  if (rivals?.length) {
    byId("grounds").append(warning(SETTLE_FIRST, printable(withoutAdvice(message))));
    return;
  }
  showError("result-error", "No answer.", message);
  byId("again-row").hidden = false;
}

export function showReport(html) {
  isCurrent = true;
  byId("frame").srcdoc = html;
  byId("report").hidden = false;
}

function verdict({ winners }) {
  if (!winners) return "Undecided";
  if (winners.length === 1) return `${printable(winners[0])} wins`;
  const many = winners.length > NAMES_IN_VERDICT;
  return `${many ? `${number(winners.length)} candidates` : listed(winners, NAMES_IN_VERDICT)} tie`;
}

function setVerdict(words, className) {
  byId("answer").className = className;
  byId("verdict").textContent = words;
  byId("verdict").classList.toggle("long", words.length > LONG_VERDICT);
}

const warning = (lead, words) =>
  element("p", { className: "caveat" }, element("strong", {}, `${lead} `), words);

/** The caveats' own texts name flags. Here the controls stand in for those. */
function warnings({ caveats }) {
  const doubts = caveats.filter(({ kind }) => kind !== "unranked");
  const found = [];
  if (doubts.some((doubt) => doubt.changes_winner)) {
    found.push(warning(SETTLE_FIRST, "The other reading changes the winner."));
  } else if (doubts.some((doubt) => doubt.changes_winner === null)) {
    found.push(warning("Look at the doubt in step 2.", "It may change the winner."));
  } else if (doubts.length) {
    found.push(element("p", {}, "The winner is the same however the doubt in step 2 is settled."));
  }
  if (caveats.some(({ kind, changes_winner: changes }) => kind === "unranked" && changes)) {
    const words = "The winner depends on how a candidate left off a ballot is counted.";
    found.push(warning("Check your rules.", `${words} Choose above.`));
  }
  return found;
}
