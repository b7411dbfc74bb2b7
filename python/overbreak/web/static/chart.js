// A chart of a few curves.

import { pathThrough, scale, ticks } from "./axes.js";
import { svg } from "./dom.js";

const HEIGHT = 150;
const MARGIN = { left: 48, top: 24, right: 8, bottom: 30 };
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"];

/** One that `fillsWidth` has no side margins, so that it lines up with the section above it. */
export function chart({ title, along, curves }, width, { fillsWidth = false } = {}) {
  const [xs, ys] = ["x", "y"].map((axis) => curves.flatMap((curve) => curve[axis]));
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const [low, high] = [Math.min(0, ...ys), Math.max(0, ...ys)];
  const spare = 0.05 * (high - low) || 1;
  const [start, end] = fillsWidth ? [0, width] : [MARGIN.left, width - MARGIN.right];
  const floor = HEIGHT - MARGIN.bottom;
  const x = scale(left, right, start, end);
  const y = scale(low - spare, high + spare, floor, MARGIN.top);

  const levels = ticks(low - spare, high + spare, 5).flatMap((value) => [
    svg("line", { class: value ? "grid" : "zero", x1: start, x2: end, y1: y(value), y2: y(value) }),
    svg("text", { class: "tick", x: MARGIN.left - 4, y: y(value) + 4, "text-anchor": "end" }, String(value)),
  ]);
  const places = ticks(left, right, width / 70).map((value) =>
    svg("text", { class: "tick", x: x(value), y: floor + 13, "text-anchor": "middle" }, String(value)),
  );
  const colour = (number) => COLOURS[number % COLOURS.length];
  const path = (curve) => pathThrough(curve.x.map((value, k) => [x(value), y(curve.y[k])]));
  const lines = curves.map((curve, number) => svg("path", { class: "curve", stroke: colour(number), d: path(curve) }));
  const entry = ({ label }, number) => svg("tspan", { fill: colour(number) }, `\u2003${label}`);
  const key = curves.length > 1 ? curves.map(entry) : [];
  return svg(
    "svg",
    { class: "chart", role: "img", "aria-label": title },
    levels,
    places,
    lines,
    svg("text", { class: "title", x: 8, y: 15 }, title),
    svg("text", { x: width - MARGIN.right, y: 15, "text-anchor": "end" }, key),
    svg("text", { class: "tick", x: (start + end) / 2, y: HEIGHT - 3, "text-anchor": "middle" }, along),
  );
}
