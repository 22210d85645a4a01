import {
  addMatrices,
  EntryList,
  joinEntries,
  joinReals,
  type PlainProblem,
} from "../../problem/plain-problem.js";
import { NO_ENTRIES, type Problem } from "../../problem/problem.js";
import type { Formulas } from "../analysis/flatten.js";
import type { Ranges } from "../analysis/ranges.js";
import { keepShape } from "../analysis/shape.js";
import type { Node } from "../graph.js";
import { takeLinearTerms } from "../linear-form.js";
import { binder, type Dependence } from "../model/binding.js";
import {
  asResidual,
  type NonlinearRow,
  type RowFunctions,
  rowFunctions,
} from "../row-functions.js";
import type { ParameterLayout } from "../tape/parameter-layout.js";
import type { Rewriter } from "./rewriter.js";

/** Rewritten formulas, compiled. The user's rows and variables keep their numbers, and the new ones follow. */
export class SmoothModel {
  readonly functions: RowFunctions | undefined;
  /** The linear terms that the kinks have left, and the constants of the rows that are now linear. */
  private readonly terms = new EntryList();
  private readonly bind: NonNullable<Problem["bind"]>;

  /** `wanted` says of each of the user's rows whether it is a residual, an ordinary row, or of no account. */
  constructor(
    { rows }: Formulas,
    readonly rewriter: Rewriter,
    { n, nF }: PlainProblem,
    kindOf: (row: number) => "whole" | "ordinary" | "dropped",
    layout: ParameterLayout,
  ) {
    const { graph, copies, variables } = rewriter;
    const nonlinear: NonlinearRow[] = [];
    const dependences: Dependence[] = [];
    const add = (row: number, body: Node): void => {
      const root = takeLinearTerms(graph, body, (variable, weight, node) => {
        if (node !== undefined)
          dependences.push({ field: "A", index: this.terms.rows.length, node });
        this.terms.add(row, variable, weight);
      });
      if (graph.isFixed(root)) dependences.push({ field: "FLow", index: row, node: root });
      else nonlinear.push({ row, root });
    };
    for (const { row, root } of rows) {
      if (kindOf(row) === "whole") nonlinear.push({ row, root: asResidual(graph, copies[root]) });
      else if (kindOf(row) === "ordinary") add(row, copies[root]);
    }
    rewriter.rows.forEach(({ body }, k) => add(nF + k, body));
    this.bind = binder(graph, dependences, layout);
    this.functions =
      nonlinear.length > 0
        ? rowFunctions(graph, nonlinear, n + variables.length, layout)
        : undefined;
    if (this.functions) keepShape(this.functions, { graph, rows: nonlinear }, layout);
  }

  /** For the user's present data. */
  problem(user: PlainProblem, ranges: Ranges, wantsHessian: boolean): PlainProblem {
    const { functions, terms } = this;
    const { variables, rows } = this.rewriter;
    const nF = user.nF + rows.length;
    const A = { ...terms, values: new Float64Array(terms.values) };
    const offsets = new Float64Array(nF);
    const Q = { ...NO_ENTRIES, values: new Float64Array(0) };
    this.bind(user.parameters ?? {}, { A, Q, FLow: offsets, FUpp: offsets, objAdd: 0 });
    const limits = (own: Float64Array, added: number[]): Float64Array =>
      joinReals(own, added).map((limit, i) => limit - offsets[i]);
    const pairs = new EntryList();
    rows.forEach(({ partner }, k) => partner !== undefined && pairs.add(user.nF + k, partner, 0));
    const { rows: ofPairs = [], cols = [] } = user.complementary ?? {};
    const complementary = joinEntries({ rows: ofPairs, cols, values: [] }, pairs);
    return {
      ...user,
      n: user.n + variables.length,
      nF,
      objAdd: user.objAdd + (user.objRow === undefined ? 0 : offsets[user.objRow]),
      A: addMatrices(user.A, A, user.n),
      G: functions?.G,
      pattern: functions?.G ?? NO_ENTRIES,
      H: wantsHessian ? functions?.H : undefined,
      evaluate: functions?.evaluate,
      xLow: joinReals(
        user.xLow,
        variables.map(({ lower, within }) =>
          Math.max(lower, ranges.low[within ?? -1] ?? -Infinity),
        ),
      ),
      xUpp: joinReals(
        user.xUpp,
        variables.map(({ upper, within }) =>
          Math.min(upper, ranges.high[within ?? -1] ?? Infinity),
        ),
      ),
      FLow: limits(
        user.FLow,
        rows.map(() => 0),
      ),
      FUpp: limits(
        user.FUpp,
        rows.map(({ isEquation }) => (isEquation ? 0 : Infinity)),
      ),
      x0: undefined,
      complementary: complementary.rows.length > 0 ? complementary : undefined,
    };
  }
}
