// Keeping the picture up to date. One solve is awaited at a time, so an old result never replaces a newer one.

import { byId } from "./dom.js";
import { Faults, Job } from "./server.js";

// A solve that has run for longer than this, in seconds, shows its progress, and gives way to a newer edit.
const SLOW = 0.5;
const WATCH_MS = 250;
// The findings cost more than the picture, so they wait for a pause this long.
const PAUSE_MS = 200;
const UNFINISHED = { message: "The report was stopped before it was finished. Download it again." };

export class Solving {
  #job = null;
  #isForPicture = false;
  #isBehind = false;
  #pause;
  #on;

  /** `on` has the functions asked(), picture(result, asked), findings(result) and faults(faults). */
  constructor(on) {
    this.#on = on;
    byId("cancel").addEventListener("click", () => this.#cancel());
    byId("retry").addEventListener("click", () => this.update());
    addEventListener("pagehide", () => this.#job && this.#cancel()); // or the server would solve on, for nobody
    setInterval(() => this.#watch(), WATCH_MS);
  }

  /** Call it after any change of the case or the view. */
  async update() {
    clearTimeout(this.#pause);
    byId("found").classList.add("outdated");
    this.#isBehind = true;
    if (this.#job && this.#isForPicture && this.#job.seconds < SLOW) return; // it will call this again
    this.#isBehind = false;
    const asked = structuredClone(this.#on.asked());
    const { result, faults } = await this.#run("picture", asked);
    if (!result && !faults) return;
    if (result) this.#on.picture(result, asked);
    if (this.#isBehind) return this.update();
    this.#on.faults(faults ?? []);
    if (faults) this.#say("The picture is of the last case that solved.");
    else this.#pause = setTimeout(() => this.#findings(asked), PAUSE_MS);
  }

  async #findings(asked) {
    const { result, faults } = await this.#run("findings", asked);
    if (result) this.#on.findings(result);
    if (faults) this.#on.faults(faults);
  }

  /** Gives the report, or throws Faults if it fails, is cancelled, or gives way to an edit. */
  async report() {
    clearTimeout(this.#pause);
    const { result, faults } = await this.#run("report", this.#on.asked(), "blob");
    if (result || faults) this.update();
    if (!result) throw new Faults(faults ?? [UNFINISHED]);
    return result;
  }

  async #run(name, asked, read) {
    this.#job?.cancel();
    const job = (this.#job = new Job());
    this.#isForPicture = name === "picture";
    this.#say("");
    const outcome = await job.run(name, asked, read);
    if (this.#job === job) {
      this.#job = null;
      this.#say("");
    }
    return outcome;
  }

  async #watch() {
    const job = this.#job;
    if (!job || job.seconds < SLOW) return;
    if (this.#isBehind) return this.update();
    const doing = await job.doing();
    if (job === this.#job) this.#say(`${job.seconds.toFixed(0)} s: ${doing || "working"}…`, "cancel");
  }

  #cancel() {
    this.#job?.cancel();
    this.#job = null;
    this.#isBehind = false;
    this.#say("Cancelled. The picture is of the last case that solved.", "retry");
  }

  #say(text, button) {
    byId("status").textContent = text;
    for (const id of ["cancel", "retry"]) byId(id).hidden = id !== button;
  }
}
