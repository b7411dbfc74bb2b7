// Talking to the server.

export const token = new URLSearchParams(location.search).get("token");

const GONE = "The server does not answer. Start `overbreak serve` again, and open its new address.";

/** A request that failed. Each fault has a message, and may have the path of its table and the keys there. */
export class Faults extends Error {
  constructor(faults) {
    super(faults[0].message);
    this.faults = faults;
  }
}

/** With a body, it is a POST. With `keepalive`, it outlives the page. */
export async function request(name, { body, signal, keepalive, ...query } = {}) {
  const address = `/api/${name}?${new URLSearchParams({ token, ...query })}`;
  const fault = (message) => new Faults([{ message, table: null, keys: [] }]);
  const method = body === undefined ? "GET" : "POST";
  const response = await fetch(address, { method, body, signal, keepalive }).catch((error) => {
    throw signal?.aborted ? error : fault(GONE);
  });
  if (response.ok) return response;
  const isOurs = response.headers.get("Content-Type") === "application/json";
  throw isOurs ? new Faults((await response.json()).faults) : fault(await response.text());
}

export const requestJson = async (name, options) => (await request(name, options)).json();

/** A request that needs a solve. Once it is cancelled, it gives neither a result nor a fault. */
export class Job {
  #name = crypto.randomUUID();
  #controller = new AbortController();
  #started = performance.now();

  get seconds() {
    return (performance.now() - this.#started) / 1000;
  }

  get isCancelled() {
    return this.#controller.signal.aborted;
  }

  /** Gives { result }, { faults }, or {} if it was cancelled. `read` is "json" or "blob". */
  async run(name, asked, read = "json") {
    try {
      const body = JSON.stringify(asked);
      const response = await request(name, { body, job: this.#name, signal: this.#controller.signal });
      const result = await response[read]();
      return this.isCancelled ? {} : { result };
    } catch (error) {
      if (this.isCancelled) return {};
      if (error instanceof Faults) return { faults: error.faults };
      throw error;
    }
  }

  async doing() {
    return (await requestJson("progress", { job: this.#name }).catch(() => ({}))).doing;
  }

  cancel() {
    this.#controller.abort();
    request("cancel", { body: "", job: this.#name, keepalive: true }).catch(() => {});
  }
}
