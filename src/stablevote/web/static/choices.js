// What the user has chosen: corrections to the reading, which can be undone, and who is left out.

const ADDING_UP = ["overvote_label", "blank_label", "lower_is_better"];

export const choices = {
  /** Each holds its words, and all the reading options as they stood after it. */
  corrections: [],
  without: new Set(),
  unranked: null,

  reset() {
    this.corrections = [];
    this.without.clear();
    this.unranked = null;
  },

  get reading() {
    return this.corrections.at(-1)?.options ?? {};
  },

  /** Merges and labels add up, as repeated flags do. Null takes an option away. */
  correct(words, changes, subject = null) {
    const before = this.reading;
    const options = { ...before, ...changes };
    if (changes.merge) options.merge = { ...before.merge, ...changes.merge };
    for (const name of ADDING_UP) {
      if (Array.isArray(changes[name])) {
        options[name] = [...new Set([before[name] ?? [], changes[name]].flat())];
      }
    }
    // Arrow keys step through a menu one value at a time. Only the last is a correction.
    if (subject !== null && this.corrections.at(-1)?.subject === subject) this.corrections.pop();
    this.corrections.push({ words, options, subject });
  },

  forReading() {
    return this.unranked ? { ...this.reading, unranked: this.unranked } : this.reading;
  },
};
