import { Arena } from "../../src/linalg/arena.js";
import { resolveOptions } from "../../src/options/resolve.js";
import { NO_ENTRIES } from "../../src/problem/problem.js";
import { toOrigin } from "../../src/core/origin.js";
import { StandardForm } from "../../src/core/standard-form.js";
import { scaleLinearProblem } from "../../src/core/scaling/scaling.js";
import { Analyses } from "../../src/kkt/analyses.js";
import { LpQp } from "../../src/lp-qp/lp-qp.js";

/** Solves an LP or a QP, and returns what only the logs would show of the way there. */
export function observe(problem, phrases = []) {
  const options = resolveOptions(phrases).values;
  const arena = new Arena();
  const form = new StandardForm(problem, NO_ENTRIES, options, arena);
  const notes = [];
  const host = {
    width: 1,
    wantsStatistics: true,
    wantsIterations: true,
    note: (note) => notes.push({ ...note }),
  };
  scaleLinearProblem(form, options);
  const origin = toOrigin(form, {}, false, arena);
  const method = new LpQp(
    form,
    options,
    host,
    origin,
    { analyses: new Analyses(form.matrix) },
    arena,
  );
  const work = method.run();
  const minors = [];
  let next = work.next();
  for (; !next.done; next = work.next()) {
    const { kind, entering, step, pivot } = next.value;
    if (kind === "minor") minors.push({ entering, step, pivot });
  }
  return {
    reason: next.value.reason,
    objective: form.userObjective(method.solution().objective),
    scales: [...form.scales],
    minors,
    factors: notes.filter(({ kind }) => kind === "factor"),
    crash: notes.find(({ kind }) => kind === "crash"),
  };
}
