// The clauses, as the current step leaves them.

const MOST_CLAUSES = 300;

/** A clause as elements. `mark` gives each literal's class. */
function clauseElement(run, literals, mark = () => "") {
  const parts = literals.flatMap((literal, i) => [
    i > 0 && " ∨ ",
    html("span", { class: `literal ${mark(literal)}` }, run.literalText(literal)),
  ]);
  return html("span", { class: "clause" }, literals.length ? parts : "the empty clause");
}

function clauseStatus(clause, isTrue) {
  if (clause.some((literal) => isTrue.has(literal) || clause.includes(-literal))) return "satisfied";
  const free = new Set(clause.filter((literal) => !isTrue.has(-literal)));
  return ["conflict", "unit"][free.size] ?? "";
}

function drawFormula(run, index) {
  const step = run.steps[index];
  const stored = run.stored(index);
  const isTrue = new Set(run.trail(index).map((node) => node.literal));
  const onlyLeft = byId("hide").checked;
  const inFocus = new Set([...step.used, ...step.added, ...step.removed]);

  const status = (number) => {
    if (!stored.has(number)) return "removed";
    if (run.view === "search") return clauseStatus(run.clause(number), isTrue);
    return step.added.includes(number) ? "new" : "";
  };
  const all = [...new Set([...stored, ...step.removed])]
    .sort((a, b) => a - b)
    .map((number) => ({ number, status: status(number) }));
  const left = all.filter((row) => !["satisfied", "removed"].includes(row.status));
  const wanted = onlyLeft ? left : all;
  const shown = wanted.filter((row, i) => i < MOST_CLAUSES || inFocus.has(row.number));

  const mark = (literal) => (isTrue.has(literal) ? "true" : isTrue.has(-literal) ? "false" : "");
  const rows = shown.map(({ number, status }) => {
    const learned = run.view === "search" && number > run.given;
    const literals = run.clause(number).filter((literal) => !(onlyLeft && isTrue.has(-literal)));
    return html(
      "li",
      { class: classes({ [status]: status, learned }), "aria-current": inFocus.has(number) },
      html("span", { class: "number" }, number),
      clauseElement(run, literals, mark),
      html("span", { class: "tag" }, learned ? "learned" : status === "conflict" ? "false" : status),
    );
  });
  if (shown.length < wanted.length) {
    rows.push(html("li", { class: "hint" }, `… and ${plural(wanted.length - shown.length, "more clause")}`));
  }
  const panel = byId("formula");
  panel.dataset.kind = step.kind;
  panel.replaceChildren(...rows);
  byId("remaining").textContent = `${plural(left.length, "clause")} left`;
  reveal(panel, [...panel.querySelectorAll("[aria-current]")].at(-1));
}
