// What the pointer does on the section: drag a part, pan, zoom, or rest.

import { roundStep, tidy } from "./axes.js";
import { remember, setAt, state, valueAt } from "./state.js";

const ZOOM_FOR_A_PIXEL = 0.0015; // of the wheel's travel
const [LEAST_WIDTH, GREATEST_WIDTH] = [0.01, 1e5]; // of the view, in m

/** `on` has the functions dragged(paths), dropped(), viewChanged() and pointed(point). */
export function followPointer(section, on) {
  let drag = null;

  function movePart(right, up) {
    const step = roundStep(section.metresToAPixel);
    const by = { x: Math.round(right / step) * step, y: Math.round(up / step) * step };
    drag.moves.forEach(({ path, axis, sign }, k) => setAt(path, tidy(drag.starts[k] + sign * by[axis])));
    on.dragged(drag.moves.map(({ path }) => path));
  }

  function pan(right, up) {
    state.window = drag.window.map((value, k) => value - (k % 2 ? up : right));
    on.viewChanged();
  }

  section.element.addEventListener("pointerdown", (event) => {
    if (!section.window || event.button) return;
    const moves = section.movesAt(event);
    // The picture may be older than the form. Its parts move only while their numbers are still there.
    const canMove = ({ path }) => valueAt(path.slice(0, -1)) && typeof (valueAt(path) ?? 0) === "number";
    if (moves && !moves.every(canMove)) return;
    if (moves) remember();
    state.window = section.window; // the view holds still from now on
    drag = { moves, starts: moves?.map(({ path }) => valueAt(path) ?? 0), window: section.window, from: event };
    section.element.setPointerCapture(event.pointerId);
    on.pointed(null);
  });

  section.element.addEventListener("pointermove", (event) => {
    section.element.classList.toggle("pointed-right", event.offsetX > section.element.clientWidth / 2);
    if (!drag) return section.window && on.pointed(section.pointOf(event));
    const right = (event.clientX - drag.from.clientX) * section.metresToAPixel;
    const up = (drag.from.clientY - event.clientY) * section.metresToAPixel;
    (drag.moves ? movePart : pan)(right, up);
  });

  section.element.addEventListener("lostpointercapture", () => {
    if (drag?.moves) on.dropped();
    drag = null;
  });

  section.element.addEventListener("pointerleave", () => on.pointed(null));

  section.element.addEventListener("wheel", (event) => {
    event.preventDefault();
    if (!section.window || drag) return;
    const [centre, window] = [section.pointOf(event), state.window ?? section.window];
    const factor = Math.exp(event.deltaY * ZOOM_FOR_A_PIXEL);
    const width = factor * (window[2] - window[0]);
    if (width < LEAST_WIDTH || width > GREATEST_WIDTH) return;
    state.window = window.map((value, k) => centre[k % 2] + factor * (value - centre[k % 2]));
    on.viewChanged();
  }, { passive: false });
}
