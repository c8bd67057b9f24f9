// Ties the four steps together: any change is read again, and then counted again.

import { Call, Refusal } from "./api.js";
import { choices } from "./choices.js";
import { byId } from "./dom.js";
import * as keeping from "./keeping.js";
import * as reading from "./reading.js";
import * as result from "./result.js";
import { source, start as startSource } from "./source.js";

/** The one request under way. A newer one cancels it. */
let call = null;
let readable = false;
/** Gives the texts of the latest count, `json`, `report` and its `title`, once it has ended. */
let latest = Promise.resolve({});

/** The answer's text; null if a newer request has taken over. Throws a Refusal. */
async function ask(task, options, activity, onEvent) {
  call?.cancel();
  const own = (call = new Call(task, source.files, options, onEvent));
  result.showWorking(activity);
  try {
    const text = await own.done;
    if (call !== own) return null;
    if (text === null) throw new Refusal({ error: "It was stopped." });
    return text;
  } finally {
    if (call === own) result.showIdle();
  }
}

async function read() {
  readable = false;
  reading.showBusy();
  result.showState("Reading…", true);
  keeping.showStale();
  let inspection;
  try {
    const text = await ask("inspect", choices.forReading(), "Reading the ballots");
    if (text === null) return {};
    inspection = JSON.parse(text);
  } catch (error) {
    inspection = { error: error.message, rivals: error.rivals };
  }
  readable = !inspection.error;
  if (readable) {
    const names = new Set(inspection.candidates.map(({ name }) => name));
    choices.without = new Set([...choices.without].filter((name) => names.has(name)));
  }
  reading.show(inspection);
  byId("unranked").hidden = !inspection.unranked;
  for (const radio of document.getElementsByName("unranked")) {
    radio.checked = radio.value === inspection.unranked;
  }
  if (readable) return count();
  result.showState("Not counted yet");
  byId("again-row").hidden = Boolean(inspection.table || inspection.rivals?.length);
  byId("keep").hidden = true;
  return {};
}

function countingOptions() {
  return {
    ...choices.forReading(),
    rule: document.querySelector("[name=rule]:checked").value,
    without: [...choices.without],
    title: byId("title").value.trim() || null,
    time_limit: Number(byId("app").dataset.seconds),
  };
}

async function count() {
  const options = countingOptions();
  const texts = { title: options.title };
  result.showState("Counting…", true);
  keeping.showStale();
  let counted;
  const onEvent = (event) => {
    if (event.event === "progress") result.showProgress(event);
    if (event.event === "explained") result.showExplained(event, counted.candidates.length);
    if (event.event !== "result") return;
    texts.json = event.json;
    counted = JSON.parse(event.json);
    result.showResult(counted, event.summary, [...choices.without]);
    result.showWorking("Writing the report");
    keeping.show(counted, event.command);
  };
  try {
    texts.report = await ask("report", options, "Counting", onEvent);
    if (texts.report === null) return {};
    result.showReport(texts.report);
  } catch (error) {
    if (!texts.json) result.showState("Not counted yet");
    byId("keep").hidden = !texts.json;
    result.showFailure(error);
  }
  return texts;
}

const reread = () => (latest = read());
const recount = () => (latest = readable ? count() : read());

function sourceChanged(isNew) {
  const isEmpty = !source.files.length;
  if (isNew || isEmpty) {
    choices.reset();
    reading.forget();
    byId("title").value = "";
    byId("keep").hidden = byId("report").hidden = true;
  }
  byId("reading").hidden = byId("result").hidden = isEmpty;
  if (!isEmpty) {
    reread();
    return;
  }
  call?.cancel();
  call = null;
  result.showIdle();
  result.showState("");
}

async function saveLatest(name, ending) {
  const text = (await latest)[name];
  if (text) keeping.save(ending, text);
}

async function saveReport() {
  const { report, title } = await latest;
  if (!report || title !== countingOptions().title) recount();
  await saveLatest("report", "report.html");
}

async function saveCertificate() {
  const wanted = latest;
  if (!(await wanted).json || wanted !== latest) return;
  try {
    const text = await ask("certificate", countingOptions(), "Writing the certificate");
    if (text !== null) keeping.save("certificate.json", text);
  } catch (error) {
    keeping.note(`No certificate: ${error.message}`);
  }
}

startSource(sourceChanged);
reading.start(reread, recount);
result.start();
byId("stop").onclick = () => call.stop();
byId("again").onclick = recount;
byId("rule").onchange = recount;
byId("title").onkeydown = ({ key }) => key === "Enter" && recount();
byId("unranked").onchange = ({ target }) => {
  choices.unranked = target.value;
  recount();
};
byId("get-report").onclick = saveReport;
byId("get-json").onclick = () => saveLatest("json", "result.json");
byId("get-certificate").onclick = saveCertificate;
// A page kept for the Back button would otherwise keep its count running.
addEventListener("pagehide", () => call?.cancel());
