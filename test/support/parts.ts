// The parts of a local method, without a method or an engine around them.
import { densePattern } from "../../src/core/layout.js";
import { Counts } from "../../src/core/counts.js";
import { toOrigin } from "../../src/core/origin.js";
import { Point } from "../../src/core/point.js";
import { StandardForm } from "../../src/core/standard-form.js";
import { Evaluator } from "../../src/evaluation/evaluator.js";
import { FirstPoint } from "../../src/globalization/first-point.js";
import { LineSearch } from "../../src/globalization/line-search.js";
import { MajorLog } from "../../src/globalization/major-log.js";
import { ProgressMonitor } from "../../src/globalization/progress-monitor.js";
import { Recovery } from "../../src/globalization/recovery.js";
import { Analyses } from "../../src/kkt/analyses.js";
import { QpSolver } from "../../src/qp/solver.js";
import { History } from "../../src/termination/history.js";
import { Iterate } from "../../src/termination/iterate.js";
import { Termination } from "../../src/termination/termination.js";
import { Arena } from "../../src/linalg/arena.js";
import { resolveOptions } from "../../src/options/resolve.js";

/** Wires the parts to a problem with a dense G and no scaling, and finds the first point. */
export function started(problem, phrases = [], start = {}) {
  const options = resolveOptions(["Scale option 0", "Verify level -1", ...phrases]).values;
  const arena = new Arena();
  const G = problem.G === "dense" ? densePattern(problem) : problem.G;
  const form = new StandardForm(problem, G, options, arena);
  const host = { width: 1, wantsStatistics: false, wantsIterations: true, note() {} };
  const origin = toOrigin(form, start, false, arena);
  const evaluator = new Evaluator(form, options, host, arena);
  const history = new History(form, origin.warm, arena);
  const counts = Counts.of(form, options);
  const context = {
    form,
    options,
    host,
    arena,
    evaluator,
    history,
    counts,
    analyses: new Analyses(form.matrix),
  };
  const iterate = new Iterate(context);
  const qp = new QpSolver(form, context);
  const parts = {
    iterate,
    qp,
    termination: new Termination(context, iterate),
    search: new LineSearch(context),
    monitor: new ProgressMonitor(history, { margin: 1e-6, patience: 50 }),
    log: new MajorLog(context, iterate, qp),
  };
  const visited = [];

  /** Takes a piece of work to its end, answering its requests. */
  function finish(work) {
    let next = work.next();
    for (; !next.done; next = work.next()) {
      const { requests = [], count } = next.value;
      for (const request of requests.slice(0, count)) {
        visited.push([...request.x]);
        problem.evaluate(request);
      }
    }
    return next.value;
  }

  function* evaluate(x) {
    const point = new Point(form, arena);
    point.values.set(x);
    yield evaluator.ask(point);
    evaluator.receive(point);
    return point;
  }

  iterate.point.values.set(origin.values);
  const exit = finish(new FirstPoint(context).find(iterate.point));
  if (!exit) {
    history.begin(iterate.point);
    iterate.startFrom(iterate.point, origin.multipliers?.subarray(form.n));
    qp.begin(form, iterate.point, undefined);
    parts.search.start(iterate.point);
  }
  return {
    ...parts,
    recovery: new Recovery(context, parts),
    context,
    form,
    options,
    exit,
    visited,
    finish,
    pointAt: (x) => finish(evaluate(x)),
  };
}
