// The first rows of a table, with a menu for each column's role.

import { choices } from "./choices.js";
import { byId, element, number, option, printable } from "./dom.js";

const ROWS_SHOWN = 4;
const COLUMNS_SHOWN = 400;
const ROLE_WORDS = {
  unused: "Left out",
  voter: "Voter",
  weight: "Weight",
  candidate: "Candidate",
  rank: "Choice",
  name: "Candidate’s name",
  value: "Rank or score",
  left: "One side",
  right: "Other side",
  "left won": "One side won",
  "right won": "Other side won",
};

let correct;
let shown;
/** The layout that the menus show. Changes build on it, even before their answer has come. */
let inView;

export function startTable(onCorrect) {
  correct = onCorrect;
  byId("scores").onchange = ({ target: { checked } }) => {
    const words = checked ? "A higher number is better" : "A lower number is better";
    // Only in a table of ranks does an option say that lower is better.
    if (choices.reading.layout?.table || shown.layout?.table?.kind === "long") {
      changeLayout(words, "scores", (table) => (table.scores = checked));
    } else {
      correct(words, { scores: checked, format: checked ? null : "ranks" }, "scores");
    }
  };
  byId("transpose").onchange = ({ target: { checked } }) => {
    const words = checked ? "Each row is a candidate" : "Each row is a ballot";
    const format = checked ? null : byId("scores").checked ? "scores" : "ranks";
    const changes = { transpose: checked, format, layout: null, columns: null, weights: null };
    correct(words, { ...changes, scores: byId("scores").checked }, "transpose");
  };
}

const roleWords = (role) => ROLE_WORDS[role] ?? role[0].toUpperCase() + role.slice(1);

/** The roles as the user last set them, even if they do not yet make a layout. */
function presentLayout() {
  const own = choices.reading.layout;
  return shown.error && own?.table ? own : shown.layout;
}

/** `change` edits a copy of the table's layout. */
function changeLayout(words, subject, change) {
  const own = choices.reading.layout;
  const table = structuredClone(inView);
  change(table);
  inView = table;
  const layout = { ...shown.layout, options: own?.options ?? {}, table };
  // The layout says all of this itself.
  const said = { columns: null, weights: null, format: null, scores: null, transpose: null };
  correct(words, { ...said, layout }, subject);
}

function setRole(position, title, role) {
  changeLayout(`${title}: ${roleWords(role).toLowerCase()}`, `role ${position}`, (table) => {
    const column = table.columns[position];
    // The ranks that remain when a candidate's column is left out have gaps.
    if (table.kind === "ranks" && column.role === "candidate") table.any_numbers = true;
    Object.assign(column, { role, reason: "" });
  });
}

export function showTable(inspection) {
  shown = inspection;
  const { table } = inspection;
  byId("table-part").hidden = !table;
  if (!table) return;
  const layout = (inView = presentLayout()?.table);
  const width = Math.max(table.columns.length, ...table.rows.map((row) => row.length));
  const columns = Array.from({ length: Math.min(width, COLUMNS_SHOWN) }, (_, i) => ({
    title: table.columns[i]?.title || `Column ${i + 1}`,
    role: layout?.columns[i]?.role ?? table.columns[i]?.role,
    name: layout?.columns[i]?.role === "candidate" && layout.columns[i].name,
    detail: table.columns[i]?.detail ?? "",
  }));
  const classes = columns.map(({ role }) => (["unused", "voter"].includes(role) ? "" : "used"));
  const roles = layout ? Object.keys(table.roles ?? {}) : [];
  const heads = columns.map((column, i) => {
    const title = element("span", { title: column.title }, printable(column.name || column.title));
    return element("th", { scope: "col", className: classes[i] }, title, menu(column, i, roles));
  });
  const first = table.columns.length ? table.header_rows : 0;
  const rows = table.rows.slice(first, first + ROWS_SHOWN).map((row) => {
    const cell = (className, i) => element("td", { className }, printable(row[i] ?? ""));
    return element("tr", {}, classes.map(cell));
  });
  byId("table").replaceChildren(
    element("thead", {}, element("tr", {}, heads)),
    element("tbody", {}, rows),
  );
  byId("table-note").textContent = note(width);
  byId("number-switches").hidden = Boolean(layout) && !["ranks", "long"].includes(layout.kind);
  byId("scores").checked = layout?.scores ?? Boolean(choices.reading.scores);
  byId("transpose").checked = layout?.transposed ?? Boolean(choices.reading.transpose);
}

function note(width) {
  const frame = byId("table").parentElement;
  if (width > COLUMNS_SHOWN)
    return `These are the first ${COLUMNS_SHOWN} of ${number(width)} columns.`;
  return frame.scrollWidth > frame.clientWidth ? `Scroll sideways for all ${width} columns.` : "";
}

function menu({ title, role, detail }, position, roles) {
  if (!role) return null;
  const offered = roles.includes(role) ? roles : [role];
  return element(
    "select",
    {
      id: `role-${position}`,
      ariaLabel: `Role of ${title}`,
      title: detail,
      disabled: offered.length < 2,
      onchange: ({ target }) => setRole(position, title, target.value),
    },
    offered.map((value) => option(value, roleWords(value), value === role)),
  );
}
