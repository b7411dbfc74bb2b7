// The case and the view of it. The browser keeps them, so a reload loses nothing.

import { token } from "./server.js";

const STORE = "overbreak";
const UNDO_STEPS = 100;

// A null in the view leaves the choice to the server. `lastGood` is the last case that solved.
export const state = { tables: null, lastGood: null, stage: null, quantity: null, window: null, history: [] };

export function restore() {
  const kept = JSON.parse(localStorage.getItem(STORE));
  if (kept?.token === token) Object.assign(state, kept.state);
}

export function keep() {
  for (const history of [state.history, []]) {
    try {
      return localStorage.setItem(STORE, JSON.stringify({ token, state: { ...state, history } }));
    } catch {
      // Too large for the browser's store, so try without the history.
    }
  }
}

/** Call it before a change that Undo should take back as one. */
export function remember() {
  const text = JSON.stringify(state.tables);
  if (state.tables && state.history.at(-1) !== text) state.history = [...state.history.slice(1 - UNDO_STEPS), text];
}

export function undo() {
  const present = JSON.stringify(state.tables);
  while (state.history.at(-1) === present) state.history.pop();
  if (state.history.length) state.tables = JSON.parse(state.history.pop());
}

export const valueAt = (path) => path.reduce((inner, key) => inner?.[key], state.tables);

/** Undefined removes the key, or the item of a list. */
export function setAt(path, value) {
  const [owner, key] = [valueAt(path.slice(0, -1)), path.at(-1)];
  if (value !== undefined) owner[key] = value;
  else if (Array.isArray(owner)) owner.splice(key, 1);
  else delete owner[key];
}
