// The whole case as a form, built from the server's description of the keys.

import { byId, html } from "./dom.js";
import { fieldRow, row } from "./fields.js";
import { remember, setAt, state, valueAt } from "./state.js";

const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export class Form {
  #element = byId("form");
  #toggled = new Map(); // the sections that the user has opened or closed
  #format;
  #changed;

  /** `changed` is given the path of what was edited. */
  constructor(format, changed) {
    this.#format = format;
    this.#changed = changed;
    this.#element.addEventListener("submit", (event) => event.preventDefault());
    this.#element.addEventListener("focusin", remember);
  }

  render() {
    const scrolled = this.#element.scrollTop;
    this.#element.replaceChildren(...this.#contents(this.#format, []));
    this.#element.scrollTop = scrolled;
  }

  /** Show numbers that a drag has changed, without building the form again. */
  refresh(paths) {
    for (const path of paths) {
      const input = this.#element.elements.namedItem(path.join("."));
      if (input) input.value = valueAt(path);
    }
  }

  /** Put each fault at its field, or else at its table. `edited` is the path that is blamed for one with neither. */
  mark(faults, edited) {
    for (const old of this.#element.querySelectorAll(".fault")) old.remove();
    for (const old of this.#element.querySelectorAll(".faulty")) old.classList.remove("faulty");
    for (const old of this.#element.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
    for (const { message, table, keys } of faults) {
      let rows = keys.map((key) => this.#find([...table, key])).filter(Boolean);
      if (!rows.length && edited) rows = [this.#find(edited)].filter((found) => found?.matches(".field"));
      const place = rows[0] ?? (table && this.#find(table));
      if (!place) continue;
      for (const input of rows.flatMap((found) => [...found.querySelectorAll("input, select")])) {
        input.setAttribute("aria-invalid", "true");
      }
      const note = html("p", { class: "fault" }, message);
      if (rows.length) place.append(note);
      else place.firstElementChild.after(note);
      note.closest(".table")?.classList.add("faulty");
      for (const found of [note, ...rows]) this.#reveal(found);
    }
    if (this.#element.contains(document.activeElement)) return;
    this.#element.querySelector(".fault")?.scrollIntoView({ block: "nearest" });
  }

  #reveal(element) {
    for (let section = element.closest("details"); section; section = section.parentElement.closest("details")) {
      section.open = true;
    }
  }

  #find(path) {
    return this.#element.querySelector(`[data-path="${CSS.escape(path.join("."))}"]`);
  }

  #restructure(change) {
    remember();
    change();
    this.render();
    this.#changed(null);
  }

  #contents(format, path) {
    const table = valueAt(path);
    const variant = format.variants.find(({ name }) => name === this.#variantName(format, table));
    const fields = [...(variant?.fields ?? []), ...format.fields];
    const known = [format.selector, ...fields.map(({ key }) => key), ...format.subtables.map(({ name }) => name)];
    const unknown = Object.keys(table).filter((key) => !known.includes(key));
    fields.push(...unknown.map((key) => ({ key, label: key, kind: "any" })));

    const rowOf = (field) => fieldRow(field, [...path, field.key], this.#changed);
    const isPlain = (field) => field.required || field.key in table || !path.length || fields.length <= 4;
    const further = fields.filter((field) => !isPlain(field)).map(rowOf);
    return [
      format.selector && this.#selector(format, path),
      ...fields.filter(isPlain).map(rowOf),
      further.length && this.#section("more", [...path, "+"], false, ["More"], further),
      ...format.subtables.flatMap((inner) => this.#tables(inner, [...path, inner.name])),
      this.#adders(format, path),
    ].filter(Boolean);
  }

  #variantName(format, table) {
    return table[format.selector] ?? format.variants.find(({ name, implied }) => implied || name === "file")?.name;
  }

  #selector(format, path) {
    const table = valueAt(path);
    const onchange = ({ target }) => this.#restructure(() => this.#switchVariant(format, table, target.value));
    const chosen = this.#variantName(format, table);
    const option = ({ name, label }) => html("option", { value: name, selected: name === chosen }, label);
    const isKnown = format.variants.some(({ name }) => name === chosen);
    const options = [!isKnown && html("option", { hidden: true }), ...format.variants.map(option)];
    const select = html("select", { name: [...path, format.selector].join("."), onchange }, ...options);
    return row({ key: format.selector, label: format.selector_label }, [...path, format.selector], [select]);
  }

  /** The keys that both variants take stay as they are. */
  #switchVariant(format, table, name) {
    const variant = format.variants.find((other) => other.name === name);
    const wanted = variant.fields.map(({ key }) => key);
    for (const { key } of format.variants.flatMap(({ fields }) => fields)) {
      if (!wanted.includes(key)) delete table[key];
    }
    for (const [key, value] of Object.entries(variant.start)) table[key] ??= structuredClone(value);
    if (variant.is_named) table[format.selector] = name;
    else delete table[format.selector];
  }

  #tables(format, path) {
    const given = valueAt(path);
    if (given === undefined) return [];
    if (!(format.repeats ? Array.isArray(given) && given.every(isTable) : isTable(given))) {
      return [fieldRow({ key: format.name, label: format.label, kind: "any" }, path, this.#changed)];
    }
    const paths = format.repeats ? given.map((_, number) => [...path, number]) : [path];
    return paths.map((own) => {
      const title = format.repeats ? `${format.label} ${valueAt(own).name || own.at(-1)}` : format.label;
      const onclick = () => this.#restructure(() => setAt(given.length === 1 ? path : own, undefined));
      const attributes = { type: "button", "aria-label": `Remove ${title}`, onclick };
      const remove = !format.required && html("button", attributes, "remove");
      return this.#section("table", own, format.name !== "stage", [title, remove], this.#contents(format, own));
    });
  }

  #section(kind, path, isOpenAtFirst, title, contents) {
    const key = path.join(".");
    const ontoggle = ({ target }) => this.#toggled.set(key, target.open);
    const open = this.#toggled.get(key) ?? isOpenAtFirst;
    return html("details", { class: kind, "data-path": key, open, ontoggle }, html("summary", {}, title), contents);
  }

  #adders(format, path) {
    const table = valueAt(path);
    const add = (inner) => {
      const start = structuredClone(inner.start);
      table[inner.name] = inner.repeats ? [...(table[inner.name] ?? []), start] : start;
      const number = inner.repeats ? [table[inner.name].length - 1] : [];
      this.#toggled.set([...path, inner.name, ...number].join("."), true);
    };
    const button = (inner) =>
      html("button", { type: "button", onclick: () => this.#restructure(() => add(inner)) }, `+ ${inner.label}`);
    const buttons = format.subtables.filter((inner) => inner.repeats || !(inner.name in table)).map(button);
    return buttons.length && html("div", { class: "adders" }, buttons);
  }

  /** Make a dropped survey the first opening's wall. What was set out in the old wall's frame goes. */
  useSurvey(name) {
    const format = this.#format.subtables.find((inner) => inner.name === "opening");
    const [opening = {}, ...others] = state.tables.opening ?? [];
    if (!("file" in opening)) {
      delete opening.design;
      for (const lining of opening.lining ?? []) if (lining.inner) delete opening.lining;
    }
    this.#switchVariant(format, opening, "circle"); // which clears the answers that were given for another file
    this.#switchVariant(format, opening, "file");
    delete opening.surface_level;
    const surveyed = { cover: format.start_cover, ...opening, file: name };
    Object.assign(state.tables, { title: name, opening: [surveyed, ...others] });
  }
}
