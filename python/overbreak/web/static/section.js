// Drawing the section: its contours, and over them its parts.

import { pathThrough, scale, ticks } from "./axes.js";
import { byId, svg } from "./dom.js";

const LINES = ["surface", "layer", "water"];
const DOTS = ["shots", "left-out"];
const LOAD_HEIGHT = 16; // in pixels, as is the next
const TICK_SPACING = 80;

export class Section {
  element = byId("section");
  #parts = [];
  #x;
  #y;
  /** [left, bottom, right, top], in m. */
  window;

  get aspect() {
    return this.element.clientWidth / Math.max(this.element.clientHeight, 1);
  }

  get metresToAPixel() {
    return (this.window[2] - this.window[0]) / this.element.clientWidth;
  }

  /** The point under the pointer, in m. */
  pointOf(event) {
    const box = this.element.getBoundingClientRect();
    const [left, , , top] = this.window;
    const [across, down] = [event.clientX - box.left, event.clientY - box.top];
    return [left + across * this.metresToAPixel, top - down * this.metresToAPixel];
  }

  /** What dragging does to the case, if the pointer is on something that can be dragged. */
  movesAt(event) {
    return this.#parts[event.target.dataset.moves]?.moves;
  }

  draw({ window, bands, parts }) {
    const [left, , right, top] = (this.window = window);
    const { clientWidth: width, clientHeight: height } = this.element;
    const bottom = top - height * this.metresToAPixel;
    this.#parts = parts;
    this.#x = scale(left, right, 0, width);
    this.#y = scale(bottom, top, height, 0);
    this.element.replaceChildren(
      ...bands.map((band) => this.#band(band)),
      ...parts.flatMap((part, number) => this.#part(part, number)),
      ...parts.filter(({ label }) => label).map((part) => this.#label(part)),
      ...ticks(left, right, width / TICK_SPACING).map((x) => this.#tick(x, this.#x(x), height - 5, "middle")),
      ...ticks(bottom, top, height / TICK_SPACING).map((y) => this.#tick(y, 4, this.#y(y) + 3, "start")),
    );
  }

  #pixels(points) {
    return points.map(([x, y]) => [this.#x(x), this.#y(y)]);
  }

  #band({ colour, rings }) {
    const paired = (flat) => Array.from({ length: flat.length / 2 }, (_, k) => [flat[2 * k], flat[2 * k + 1]]);
    const d = rings.map((ring) => `${pathThrough(this.#pixels(paired(ring)))}Z`).join("");
    return svg("path", { class: "band", fill: colour, stroke: colour, d });
  }

  #part({ kind, points, moves }, number) {
    const pixels = this.#pixels(points);
    if (kind === "load") pixels.push(...pixels.toReversed().map(([x, y]) => [x, y - LOAD_HEIGHT]));
    let d = pathThrough(pixels) + (LINES.includes(kind) ? "" : "Z");
    if (DOTS.includes(kind)) d = pixels.map((dot) => `${pathThrough([dot])}h0`).join("");
    const grip = { "data-moves": moves?.length ? number : null };
    const drawn = [svg("path", { class: kind, d, ...grip })];
    if (LINES.includes(kind) && moves?.length) drawn.push(svg("path", { class: "grip", d, ...grip }));
    return drawn;
  }

  #label({ kind, points, label }) {
    const pixels = this.#pixels(points);
    const middle = (axis) => (Math.min(...pixels.map((p) => p[axis])) + Math.max(...pixels.map((p) => p[axis]))) / 2;
    if (kind === "layer" || kind === "base") return svg("text", { x: 44, y: pixels[0][1] + 14 }, label);
    if (kind === "water") return svg("text", { x: pixels[1][0] - 8, y: pixels[1][1] - 5, "text-anchor": "end" }, label);
    const y = kind === "load" ? middle(1) - LOAD_HEIGHT - 5 : middle(1) + 4;
    return svg("text", { x: middle(0), y, "text-anchor": "middle" }, label);
  }

  #tick(value, x, y, anchor) {
    return svg("text", { class: "tick", x, y, "text-anchor": anchor }, `${value} m`);
  }
}
