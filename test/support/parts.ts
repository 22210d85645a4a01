// The parts of a local method, without a method or an engine around them.
import { densePattern } from "../../src/core/layout.js";
import { toOrigin } from "../../src/core/origin.js";
import { Point } from "../../src/core/point.js";
import { StandardForm } from "../../src/core/standard-form.js";
import { Parts } from "../../src/globalization/parts.js";
import { Arena } from "../../src/linalg/arena.js";
import { resolveOptions } from "../../src/options/resolve.js";

/** Wires the parts to a problem with a dense G and no scaling, and finds the first point. */
export function started(problem, phrases = [], start = {}) {
  const options = resolveOptions(["Scale option 0", "Verify level -1", ...phrases]).values;
  const arena = new Arena();
  const G = problem.G === "dense" ? densePattern(problem) : problem.G;
  const form = new StandardForm(problem, G, options, arena);
  const host = { width: 1, wantsStatistics: false, wantsIterations: true, note() {} };
  const parts = new Parts(form, options, host, arena);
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
    yield parts.evaluator.ask(point);
    parts.evaluator.receive(point);
    return point;
  }

  const exit = finish(parts.start(toOrigin(form, start, false, arena), () => {}));
  return { ...parts, form, options, exit, visited, finish, pointAt: (x) => finish(evaluate(x)) };
}
