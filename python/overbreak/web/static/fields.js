// One key of the case as a row of the form. The server says what kind it is, and checks what is typed.

import { html } from "./dom.js";
import { setAt, valueAt } from "./state.js";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

// What is not a number stays text, so that the case reader can say what is wrong with it.
const number = (text) => (DECIMAL.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text);
const items = (text) => text.split(",").map((item) => item.trim()).filter(Boolean);
const plain = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));

function anything(text) {
  try {
    return JSON.parse(text) ?? text;
  } catch {
    return number(text);
  }
}

function shares(text) {
  const pairs = items(text).map((item) => item.split("="));
  if (pairs.some((pair) => pair.length !== 2)) return text;
  return Object.fromEntries(pairs.map(([name, share]) => [name.trim(), number(share)]));
}

const showShares = (value) =>
  typeof value === "object" ? Object.entries(value).map((pair) => pair.join(" = ")).join(", ") : plain(value);

// How each kind is read from its box, and shown in it.
const KINDS = {
  number: [number, plain],
  text: [String, plain],
  names: [items, (value) => (Array.isArray(value) ? value.join(", ") : plain(value))],
  shares: [shares, showShares],
  any: [anything, plain],
};

function textBox(value, kind, attributes) {
  const [, show] = KINDS[kind];
  const text = value === undefined ? "" : show(value);
  return html("input", { type: "text", spellcheck: "false", value: text, ...attributes });
}

function single(field, path, changed) {
  const [read] = KINDS[field.kind];
  const oninput = ({ target }) => {
    setAt(path, target.value.trim() ? read(target.value) : undefined);
    changed();
  };
  return [textBox(valueAt(path), field.kind, { name: path.join("."), placeholder: field.placeholder, oninput })];
}

function pair(field, path, changed) {
  const oninput = () => {
    const texts = boxes.map((box) => box.value);
    setAt(path, texts.some((text) => text.trim()) ? texts.map(number) : undefined);
    changed();
  };
  const boxAt = (end) => textBox(valueAt(path)?.[end], "number", { name: [...path, end].join("."), oninput });
  const boxes = [0, 1].map(boxAt);
  return boxes;
}

function flag(field, path, changed) {
  const onchange = ({ target }) => {
    setAt(path, target.checked === Boolean(field.starts_on) ? undefined : target.checked);
    changed();
  };
  const checked = Boolean(valueAt(path) ?? field.starts_on);
  return [html("input", { type: "checkbox", name: path.join("."), checked, onchange })];
}

function choice(field, path, changed) {
  const value = valueAt(path);
  const onchange = ({ target }) => {
    setAt(path, target.value || undefined);
    changed();
  };
  const options = [...new Set([...field.choices, value ?? []].flat())].map((name) =>
    html("option", { value: name, selected: name === value }, plain(name)),
  );
  const unset = html("option", { value: "" }, field.placeholder ?? "");
  return [html("select", { name: path.join("."), onchange }, unset, options)];
}

export function row(field, path, inputs) {
  const unit = field.unit && html("span", { class: "unit" }, ` (${field.unit})`);
  return html(
    "label",
    { class: "field", title: `${field.key}: ${field.help ?? field.label}`, "data-path": path.join(".") },
    html("span", {}, field.label, unit),
    html("span", { class: "inputs" }, inputs),
  );
}

/** `changed` is called once the case has been changed. */
export function fieldRow(field, path, changed) {
  const inputs = { pair, flag, choice }[field.kind] ?? single;
  return row(field, path, inputs(field, path, () => changed(path)));
}
