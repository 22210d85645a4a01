import { isSemidefinite } from "../../ldl/semidefinite.js";
import { HEARTBEAT, type Sliced } from "../../linalg/slices.js";
import type { PlainProblem } from "../../problem/plain-problem.js";
import { SHAPES, Shape } from "../../problem/provenance.js";
import { expand } from "../linear-form.js";
import { type RowFunctions, rowFunctions } from "../row-functions.js";
import type { ParameterLayout } from "../tape/parameter-layout.js";
import { classify, turned } from "./curvature.js";
import { demandsOfRows } from "./demands.js";
import { flatten, type Formulas } from "./flatten.js";
import { Ranges } from "./ranges.js";

/** Lets a search ask for it later. That keeps the graph alive for as long as the functions are. */
export function keepShape(
  { evaluate }: RowFunctions,
  formulas: Formulas,
  layout: ParameterLayout,
): void {
  SHAPES.set(evaluate, (problem) => shapeOfFormulas(formulas, layout, problem));
}

/** Whether the rows make a convex problem, within its bounds. A row's quadratic terms are tested together. */
function* shapeOfFormulas(
  given: Formulas,
  layout: ParameterLayout,
  problem: PlainProblem,
): Sliced<Shape> {
  const { graph, rows } = flatten(given, () => true);
  const ranges = new Ranges(graph, problem, layout.flat(problem.parameters));
  const { curvatures, degrees } = classify(graph, ranges);
  const demands = demandsOfRows(problem);
  let [isConvex, quadratic]: [boolean, Shape["quadratic"]] = [true, undefined];
  for (const { row, root } of rows) {
    const demand = demands[row];
    const isProgram =
      rows.length === 1 && row === problem.objRow && degrees[root] <= 2 && !problem.residualRows;
    const expansionOf = (node: number): Shape["quadratic"] =>
      expansion(
        rowFunctions(graph, [{ row, root: graph.computed(node) }], problem.n, layout),
        row,
        problem,
      );
    if (isProgram) quadratic = expansionOf(root);
    if ((curvatures[root] & demand) === demand) continue;
    const { terms, weights } = expand(graph, root);
    const suits = (term: number, k: number): boolean =>
      degrees[term] <= 2 ||
      ((weights[k] > 0 ? curvatures[term] : turned(curvatures[term])) & demand) === demand;
    if (demand === 3 || !terms.every(suits)) return { isConvex: false, quadratic };
    const part =
      quadratic ??
      expansionOf(
        graph.sum(
          terms,
          weights.map((weight, k) => (degrees[terms[k]] <= 2 ? weight : 0)),
        ),
      );
    isConvex &&= part !== undefined && (yield* isSemidefinite(part.Q, demand === 1 ? 1 : -1));
    yield HEARTBEAT;
  }
  return { isConvex, quadratic };
}

/** A quadratic row's value and derivatives at the origin. Nothing if its Hessian is too dense to have a pattern. */
function expansion(
  { G: pattern, H, evaluate }: RowFunctions,
  row: number,
  { n, nF, parameters }: PlainProblem,
): Shape["quadratic"] {
  if (!H) return undefined;
  const [f, weights, G, values] = [nF, nF, pattern.rows.length, H.rows.length].map(
    (length) => new Float64Array(length),
  );
  const none = (): void => undefined;
  weights[row] = 1;
  evaluate({
    kind: "evaluate",
    x: new Float64Array(n),
    f,
    G,
    needF: true,
    needG: true,
    hessian: { weights, values },
    parameters,
    reject: none,
    stop: none,
  });
  return { Q: { ...H, values }, A: { ...pattern, values: G }, constant: f[row] };
}
