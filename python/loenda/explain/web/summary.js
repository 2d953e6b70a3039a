// The four tiles above the player. Each finding is { value, note, tone }.

function showFinding(id, { value, note, tone }) {
  const tile = byId(id);
  tile.className = tone ?? "";
  tile.querySelector(".value").textContent = value;
  tile.querySelector(".note").textContent = note ?? "";
}

/** `findings` may still be on their way. The run's own answer, if it reached one, comes first. */
function showSummary(run, findings) {
  const pending = { value: "…", note: "working" };
  showFinding("answer", run.answer ?? findings?.answer ?? pending);
  showFinding("count", findings?.count ?? pending);
  showFinding("agreement", findings?.agreement ?? pending);
  showFinding("effort", run.effort);
}
