// Stepping through a recording, by buttons and by keys.

const viewer = { run: null, index: 0 };

function nextConflict() {
  return viewer.run.steps.findIndex((step, i) => i > viewer.index && step.kind === "conflict");
}

function drawTrail(run, index) {
  const parts = [html("span", { class: "hint" }, "Values so far:")];
  let level = -1;
  for (const node of run.trail(index)) {
    if (node.level !== level) parts.push(html("span", { class: "hint" }, `level ${node.level}`));
    level = node.level;
    parts.push(html("span", { "data-kind": node.kind }, run.valueText(node.literal)));
  }
  if (level < 0) parts.push(html("span", { class: "hint" }, "none"));
  byId("trail").replaceChildren(...parts);
  reveal(byId("trail"), parts.at(-1));
}

function goTo(wanted) {
  const { run } = viewer;
  const last = run.steps.length - 1;
  const index = (viewer.index = Math.max(0, Math.min(last, wanted)));
  const step = run.steps[index];

  byId("slider").value = index;
  byId("position").textContent = `step ${index} of ${last}`;
  byId("narration").dataset.kind = step.kind;
  byId("text").textContent = step.text;
  byId("why").textContent = step.why;
  // A button that is really disabled would drop the keyboard's focus.
  const idle = { first: !index, back: !index, next: index === last, last: index === last, "to-conflict": nextConflict() < 0 };
  for (const [id, value] of Object.entries(idle)) byId(id).setAttribute("aria-disabled", value);

  const log = byId("log");
  log.querySelector("[aria-current]")?.removeAttribute("aria-current");
  log.children[index].setAttribute("aria-current", "step");
  reveal(log, log.children[index]);

  drawFormula(run, index);
  if (run.view === "search") {
    drawTrail(run, index);
    drawGraph(run, index);
    drawTree(run, index, goTo);
  } else {
    drawDetail(run, index);
  }
}

function showRun(data, findings) {
  const run = (viewer.run = new Recording(data));
  const searches = run.view === "search";
  for (const id of ["trail", "graph-panel", "tree-panel", "to-conflict", "hiding"]) byId(id).hidden = !searches;
  byId("detail-panel").hidden = searches;
  byId("viewer").hidden = false;
  byId("slider").max = run.steps.length - 1;
  say(byId("notice"), run.notice);
  byId("log").replaceChildren(...run.steps.map((step, i) => {
    const row = html("li", { "data-kind": step.kind }, html("span", { class: "number" }, i), step.text);
    row.addEventListener("click", () => goTo(i));
    return row;
  }));
  showSummary(run, findings);
  goTo(0);
}

const MOVES = {
  first: () => 0,
  back: () => viewer.index - 1,
  next: () => viewer.index + 1,
  last: () => Infinity,
  "to-conflict": () => Math.max(viewer.index, nextConflict()),
};
const KEYS = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last", c: "to-conflict", C: "to-conflict" };

for (const [id, move] of Object.entries(MOVES)) byId(id).addEventListener("click", () => goTo(move()));
byId("slider").addEventListener("input", (event) => goTo(Number(event.target.value)));
byId("hide").addEventListener("change", () => goTo(viewer.index));
addEventListener("resize", () => viewer.run && goTo(viewer.index));
addEventListener("keydown", (event) => {
  const typing = event.target.matches("textarea, select, input[type=number]");
  if (!viewer.run || typing || !(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  goTo(MOVES[KEYS[event.key]]());
});
