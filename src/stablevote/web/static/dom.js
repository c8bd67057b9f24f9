// Building the page. Text only ever becomes text nodes, so a name cannot become markup.

export const byId = (id) => document.getElementById(id);

/** Children that are null or false are left out. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child !== null && child !== false));
  return made;
}

export const button = (text, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, text);

export const option = (value, text, selected = false) =>
  element("option", { value, selected }, text);

export const items = (texts) => texts.map((text) => element("li", {}, text));

/** With no message, the place is cleared. */
export function showError(place, lead, message, ...more) {
  byId(place).replaceChildren();
  if (message) {
    const words = element("p", {}, element("strong", {}, `${lead} `), printable(message));
    byId(place).append(element("div", { className: "error" }, words, ...more));
  }
}

/** Redraws without sending a keyboard's user back to the top of the page. */
export function keepingFocus(fallback, redraw) {
  const before = document.activeElement;
  redraw();
  if (before !== document.body && !before.checkVisibility()) {
    const twin = before.id ? byId(before.id) : null;
    (twin?.checkVisibility() ? twin : byId(fallback)).focus({ preventScroll: true });
  }
}

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Spells out control codes, and the marks that reorder text, as the command line does. */
export const printable = (text) =>
  text.replace(
    /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** A message without its advice on flags, for where buttons stand in for that. */
export const withoutAdvice = (message) => message.replace(/(; give|\. Give) --.*$/, ".");

export const number = (value) => value.toLocaleString("en");

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export function listed(names, most) {
  const words = names.map(printable);
  if (words.length > most + 1) {
    words.splice(most, Infinity, `${number(names.length - most)} more`);
  }
  return new Intl.ListFormat("en-GB").format(words);
}
