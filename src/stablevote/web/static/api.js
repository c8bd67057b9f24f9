// The HTTP interface, as docs/web.md describes it.

const GONE = "The server does not answer. Start it again with: stablevote serve";

/** The server's reason for giving no answer. `rivals` are readings that would work. */
export class Refusal extends Error {
  constructor({ error, rivals = [] }) {
    super(error);
    this.rivals = rivals;
  }
}

/** One request under way. `done` gives the answer's text, or null if it was cancelled. */
export class Call {
  #controller = new AbortController();
  #id = null;

  constructor(task, files, options, onEvent = () => {}) {
    const form = new FormData();
    for (const file of files) form.append("file", file, file.name);
    form.append("options", JSON.stringify(options));
    this.done = this.#run(task, form, onEvent).catch((error) => {
      if (this.#controller.signal.aborted) return null;
      throw error instanceof TypeError ? new Refusal({ error: GONE }) : error;
    });
  }

  /** Closing the connection ends the worker, as closing the tab does. */
  cancel() {
    this.#controller.abort();
  }

  /** Asks for what is known so far. */
  stop() {
    if (this.#id === null) this.cancel();
    else fetch(`/api/stop/${this.#id}`, { method: "POST" }).catch(() => this.cancel());
  }

  async #run(task, body, onEvent) {
    const { signal } = this.#controller;
    const headers = { Accept: "application/x-ndjson" };
    const response = await fetch(`/api/${task}`, { method: "POST", body, headers, signal });
    if (!response.ok) throw new Refusal(await response.json());
    let last = { event: "error", error: GONE };
    for await (const line of lines(response.body)) {
      signal.throwIfAborted();
      const event = JSON.parse(line);
      if (event.event === "started") this.#id = event.id;
      else if (event.event === "done" || event.event === "error") last = event;
      else onEvent(event);
    }
    signal.throwIfAborted();
    if (last.event === "error") throw new Refusal(last);
    return last.body;
  }
}

async function* lines(stream) {
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const parts = chunk.value.split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop();
    yield* parts;
  }
}
