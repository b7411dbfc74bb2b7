// Joins the form, the section and the server.

import { byId, download, html } from "./dom.js";
import { Form } from "./form.js";
import { followPointer } from "./pointer.js";
import { showFaults, showFindings, showResults, showValues } from "./results.js";
import { Section } from "./section.js";
import { Faults, Job, request, requestJson } from "./server.js";
import { Solving } from "./solving.js";
import { keep, remember, restore, state, undo } from "./state.js";

const FIRST_EXAMPLE = "case1";

const start = await requestJson("start");
const section = new Section();
const form = new Form(start.form, changed);
let edited = null; // the path of the field that was last typed in
let refused = []; // why a file or a download failed, which stays in view until the next change
let shown = null; // the request that the picture answers

const asked = (tables = state.tables) => {
  const { stage, quantity, window } = state;
  return { tables, stage, quantity, window, aspect: section.aspect };
};

function showPicture(picture, answered) {
  shown = { ...answered, quantity: picture.quantity };
  state.lastGood = answered.tables;
  section.draw(picture);
  showResults(picture, (stage) => look({ stage }));
  keep();
  pointed(probe.point && [...probe.point]);
  document.dispatchEvent(new CustomEvent("picture"));
}

function markFaults(faults) {
  showFaults([...refused, ...faults]);
  form.mark(faults, edited);
}

const solving = new Solving({ asked, picture: showPicture, findings: showFindings, faults: markFaults });

function changed(path = null) {
  edited = path;
  refused = [];
  byId("undo").disabled = !state.history.length;
  keep();
  solving.update();
}

function look(view) {
  Object.assign(state, view);
  changed(edited);
}

function replaceCase(tables) {
  remember();
  Object.assign(state, { tables: structuredClone(tables), stage: null, quantity: null, window: null });
  form.render();
  changed();
}

/** Shows the faults of a request that the user made. */
const orFaults = (work) => async (event) => {
  try {
    await work(event);
  } catch (error) {
    if (!(error instanceof Faults)) throw error;
    refused = error.faults;
    showFaults(refused);
  }
};

// Values under the pointer. While one is being fetched, only the latest place waits.
const probe = { point: null, isBusy: false };

async function pointed(point) {
  probe.point = point;
  if (!point || !shown) return showValues();
  if (probe.isBusy) return;
  probe.isBusy = true;
  const { result } = await new Job().run("values", { ...shown, point });
  probe.isBusy = false;
  if (probe.point) showValues(point, result);
  if (probe.point !== point) pointed(probe.point);
}

followPointer(section, {
  pointed,
  viewChanged: () => look({}),
  dragged: (paths) => {
    form.refresh(paths);
    changed();
  },
  dropped: () => {
    form.render();
    changed();
  },
});

/** A case file replaces the case. Another file becomes the first opening's wall, unless the case names it already. */
async function openFiles(files) {
  const answers = [];
  for (const file of files) answers.push(await requestJson("upload", { body: file, name: file.name }));
  const tables = answers.find((answer) => answer.tables)?.tables;
  if (tables) return replaceCase(tables);
  const text = JSON.stringify(state.tables);
  const isNamed = ({ name }) =>
    ['"', "/", "\\"].some((before) => text.includes(before + JSON.stringify(name).slice(1)));
  if (answers.length && !answers.some(isNamed)) {
    remember();
    form.useSurvey(answers[0].name);
    state.window = null;
    form.render();
  }
  changed();
}

const listen = (id, type, listener) => byId(id).addEventListener(type, orFaults(listener));

listen("examples", "change", ({ target }) => {
  replaceCase(start.examples[target.value]);
  target.value = "";
});
listen("open", "click", () => byId("file").click());
listen("file", "change", async ({ target }) => {
  const files = [...target.files];
  target.value = "";
  await openFiles(files);
});
listen("undo", "click", () => {
  undo();
  form.render();
  changed();
});
listen("quantity", "change", ({ target }) => look({ quantity: target.value }));
listen("fit", "click", () => look({ window: null }));
listen("download-case", "click", async () => {
  const response = await request("case", { body: JSON.stringify(asked()) });
  download("case.toml", await response.blob());
});
listen("download-report", "click", async () => {
  download("report.html", await solving.report());
});

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", orFaults((event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  return openFiles([...event.dataTransfer.files]);
}));

const exampleOption = ([name, { title }]) => html("option", { value: name }, `${name}: ${title}`);
byId("examples").append(
  html("option", { value: "", hidden: true }, "Start from an example…"),
  ...Object.entries(start.examples).map(exampleOption),
);

restore();
state.tables ??= structuredClone(start.case ?? start.examples[FIRST_EXAMPLE]);
form.render();
if (state.lastGood && JSON.stringify(state.lastGood) !== JSON.stringify(state.tables)) {
  const last = asked(state.lastGood);
  new Job().run("picture", last).then(({ result }) => result && !shown && showPicture(result, last));
}

// It is called at once too, which asks for the first picture.
new ResizeObserver(() => {
  if (state.window) {
    const [left, , right, top] = state.window;
    state.window = [left, top - (right - left) / section.aspect, right, top];
  }
  changed(edited);
}).observe(byId("stage"));
