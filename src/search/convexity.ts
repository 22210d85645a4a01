import { isSemidefinite } from "../ldl/semidefinite.js";
import type { Sliced } from "../linalg/slices.js";
import type { PlainProblem } from "../problem/plain-problem.js";
import { type Shape, SHAPES } from "../problem/provenance.js";

/** What is known of the relaxation: from Q, and from the formulas if there are any. */
export function* shapeOf(problem: PlainProblem): Sliced<Shape> {
  const { Q, pattern, evaluate, maximize, loss, residualRows, objRow } = problem;
  const ofFormulas = pattern.rows.length > 0 ? evaluate && SHAPES.get(evaluate) : undefined;
  const shape = ofFormulas ? yield* ofFormulas(problem) : { isConvex: pattern.rows.length === 0 };
  const isConvex =
    shape.isConvex &&
    !problem.complementary?.rows.length &&
    !(residualRows && loss?.kind === "cauchy") &&
    (!Q || objRow === undefined || (yield* isSemidefinite(Q, maximize ? -1 : 1)));
  return { ...shape, isConvex };
}
