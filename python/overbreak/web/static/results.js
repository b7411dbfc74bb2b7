// Everything round the section: its scale, the stages, the charts, the findings and the values under the pointer.

import { chart } from "./chart.js";
import { byId, html } from "./dom.js";

const MOST_FAULTS_SHOWN = 3;

/** Only if it differs, so that a list that is open, or a button being pressed, is not swept away. */
function update(element, contents, make) {
  const key = JSON.stringify(contents);
  if (element.dataset.shows !== key) element.replaceChildren(...make());
  element.dataset.shows = key;
}

/** `chooseStage` is given a stage's number, or null for the last. */
export function showResults(picture, chooseStage) {
  const { quantities, quantity, stages, stage } = picture;
  const option = ([name, label]) => html("option", { value: name, selected: name === quantity }, label);
  update(byId("quantity"), [quantities, quantity], () => Object.entries(quantities).map(option));
  const button = (name, number) => {
    const onclick = () => chooseStage(number === stages.length - 1 ? null : number);
    return html("button", { "aria-pressed": String(number === stage), onclick }, name);
  };
  update(byId("stages"), [stages, stage], () => (stages.length > 1 ? stages.map(button) : []));

  byId("legend").classList.toggle("named", quantity === "yielded");
  byId("legend").replaceChildren(
    ...picture.bands.map(({ colour, label }) => {
      const item = html("li", {}, html("span", {}, label));
      item.style.borderColor = colour;
      return item;
    }),
  );
  const leftOut = picture.parts.filter(({ kind }) => kind === "left-out").reduce((sum, { count }) => sum + count, 0);
  byId("left-out").textContent = leftOut ? `● Surveyed points that were left out: ${leftOut}` : "";
  byId("trough").replaceChildren(chart(picture.trough, byId("trough").clientWidth, { fillsWidth: true }));
  byId("linings").replaceChildren(...picture.linings.map((forces) => chart(forces, byId("linings").clientWidth)));
}

export function showFindings({ findings, notes }) {
  const item = ({ sentence, verdict }) => html("li", { class: verdict }, sentence);
  byId("findings").replaceChildren(...findings.map(item));
  byId("notes").replaceChildren(...notes.map((text) => html("li", {}, text)));
  byId("found").classList.remove("outdated");
}

export function showFaults(faults) {
  const messages = [...new Set(faults.map(({ message }) => message))].slice(0, MOST_FAULTS_SHOWN);
  byId("faults").replaceChildren(...messages.map((message) => html("li", {}, message)));
}

/** `values` are pairs of a label and a number. */
export function showValues(point, values = []) {
  const rows = values.length ? [["x, y (m)", point.map((value) => value.toFixed(2)).join(", ")], ...values] : [];
  byId("values").replaceChildren(...rows.map((cells) => html("tr", {}, cells.map((text) => html("td", {}, text)))));
}
