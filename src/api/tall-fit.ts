import { State } from "../core/method.js";
import { Condenser } from "../least-squares/condenser.js";
import { resolveOptions } from "../options/resolve.js";
import type { OptionValues } from "../options/values.js";
import { LOSSES } from "../problem/loss.js";
import { objectiveRow } from "../problem/objective-row.js";
import { bindProblem, copyOf, setFields } from "../problem/parameters.js";
import type { Pattern, Problem } from "../problem/problem.js";
import { provenanceOf, PROVENANCES, type RowBlock } from "../problem/provenance.js";
import type { Result, Start, Status } from "../problem/result.js";
import { rowName } from "../problem/row-names.js";
import type { Evaluation } from "../problem/steps.js";
import { validateStart } from "../problem/validate.js";
import { residualVariance } from "../least-squares/spread.js";
import { Engine } from "./engine.js";
import { namesFiles } from "./files.js";
import { type Settings, validateSettings } from "./settings.js";
import { Workspace } from "./workspace.js";

/** The methods take nearly a kilobyte for each row, which starts to matter here. */
const MANY_ROWS = 200_000;
/** The factor is dense. */
const FEW_VARIABLES = 100;
/** The whole fit has more remedies for these, and messages that name the row at fault. */
const FAILURES: readonly Status[] = ["inaccurate", "numerical-difficulty", "undefined-function"];

/**
 * A model's fit of a few variables to very many rows, as a problem that has the same constraints and
 * n + 1 residuals. The methods then hold nothing that grows with the data.
 */
export class TallFit {
  readonly problem: Problem;
  readonly engine: Engine;
  private readonly condenser: Condenser;
  /** The whole fit's f and G. */
  private readonly f: Float64Array;
  private readonly G: Float64Array;

  /** Nothing if the problem is no such fit, or the settings ask for something that needs every row. */
  static attempt(given: Problem, settings: Settings): TallFit | undefined {
    const source = given?.nF >= MANY_ROWS && given.n <= FEW_VARIABLES && provenanceOf(given);
    if (!source || source.kind !== "formulas" || !source.inBlocks) return undefined;
    validateSettings(settings, []);
    const { values: options } = resolveOptions(settings.options, false, given);
    if (!leavesRowsUnseen(options) || source.kink()) return undefined;
    const whole = bindProblem(given, options.infiniteBound);
    if (whole.complementary || whole.integer) return undefined;
    const m = whole.nF - (whole.residualRows?.length ?? 0);
    const { G, blocks } = source.inBlocks();
    if (whole.G !== G || !endsInFreeResiduals(whole, m)) return undefined;
    const residuals = blocks.filter(({ firstRow }) => firstRow >= m);
    const fitted = new Set(residuals.flatMap(({ variables }) => variables));
    const splitsBlock = blocks.some(({ firstRow, count }) => firstRow < m && count > 1);
    if (fitted.size !== whole.n || splitsBlock || whole.nF - m < MANY_ROWS) return undefined;
    const start = settings.start ?? whole.start;
    if (start !== undefined) validateStart(start, whole, options.coldStart);
    return new TallFit(whole, G, m, residuals, {
      ...settings,
      start: start && condenseStart(start, m, whole.n),
    });
  }

  /** The `m` constraints come first, among the rows and in G. */
  private constructor(
    private readonly whole: Problem,
    G: Pattern,
    private readonly m: number,
    blocks: readonly RowBlock[],
    settings: Settings,
  ) {
    const { n, nF, FLow, FUpp } = whole;
    const kept = blocks[0].firstEntry;
    this.condenser = new Condenser(n, blocks, whole.loss);
    this.f = new Float64Array(nF);
    this.G = new Float64Array(G.rows.length);
    const evaluate = (request: Evaluation): void => {
      const f = this.evaluateWhole(request.x);
      const jacobian = new Float64Array(n * (n + 1));
      request.f.set(f.subarray(0, m));
      this.condenser.condense(f, this.G, request.f.subarray(m), jacobian);
      if (!request.needG) return;
      request.G.set(this.G.subarray(0, kept));
      request.G.set(jacobian, kept);
    };
    PROVENANCES.set(evaluate, {
      kind: "formulas",
      faultAt: () => undefined,
      kink: () => undefined,
    });
    this.problem = setFields(copyOf(whole), {
      nF: m + n + 1,
      G: {
        rows: continued(G.rows, kept, n * (n + 1), (e) => m + (e % (n + 1))),
        cols: continued(G.cols, kept, n * (n + 1), (e) => Math.floor(e / (n + 1))),
      },
      residualRows: continued([], 0, n + 1, (i) => m + i),
      FLow: FLow && continued(FLow, m, n + 1, () => -Infinity),
      FUpp: FUpp && continued(FUpp, m, n + 1, () => Infinity),
      FNames: Array.from({ length: m + n + 1 }, (_, i) =>
        i < m ? (rowName(whole, i) ?? String(i)) : "residuals",
      ),
      evaluate,
      H: undefined,
      loss: undefined,
      knownErrors: true,
      bind: undefined,
      start: undefined,
    });
    const workspace = new Workspace(this.problem, settings);
    // Q turns with x, so R is not the derivative of Qᵀr, and differences would say so.
    this.engine = new Engine(workspace, false, { ...workspace.options, verifyLevel: -1 });
  }

  /** The result in the user's rows. Nothing if the run has failed, and the whole fit must be tried. */
  expand(result: Result): Result | undefined {
    const { m, f } = this;
    const { n, nF } = this.whole;
    if (!result.fit || FAILURES.includes(result.status)) return undefined;
    if (Number.isNaN(result.objective)) f.fill(NaN);
    else this.evaluateWhole(Float64Array.from(result.x));
    const { loss, knownErrors } = this.whole;
    const residuals = continued([], 0, nF - m, (k) => f[m + k]);
    const degreesOfFreedom = (result.fit.degreesOfFreedom ?? 1) + nF - m - n - 1;
    // The condensed fit gave (JᵀWJ)⁻¹ for a loss's weights W, which is about (JᵀJ)⁻¹ over their mean.
    const weight = loss
      ? residuals.reduce((sum, r) => sum + LOSSES[loss.kind].weight((r / loss.scale) ** 2), 0) /
        (nF - m)
      : 1;
    const ratio =
      weight * (knownErrors === true ? 1 : residualVariance(residuals, loss, degreesOfFreedom));
    const covariance = result.fit.covariance.map((row) => row.map((entry) => entry * ratio));
    return {
      ...result,
      F: continued(result.F, m, nF - m, (k) => f[m + k]),
      FMul: continued(result.FMul, m, nF - m, () => 0),
      FState: continued(result.FState, m, nF - m, () => State.Basic),
      fit: {
        residuals,
        degreesOfFreedom,
        standardErrors: covariance.map((row, j) => Math.sqrt(row[j])),
        covariance,
      },
    };
  }

  private evaluateWhole(x: Float64Array): Float64Array {
    const { f, G } = this;
    const { evaluate, parameters } = this.whole;
    // Formulas neither reject a point nor stop a run.
    const [reject, stop] = [(): void => undefined, (): void => undefined];
    void evaluate?.({
      kind: "evaluate",
      x,
      f,
      G,
      needF: true,
      needG: true,
      parameters,
      reject,
      stop,
    });
    return f;
  }
}

function leavesRowsUnseen(options: OptionValues): boolean {
  const { method, hessian, sense, verifyLevel } = options;
  const isDefault = method === "Automatic" && !hessian && sense !== "feasible" && verifyLevel <= 0;
  return isDefault && !namesFiles(options);
}

/** Whether the objective is the squares of the rows from m on, which have no bound and no linear part. */
function endsInFreeResiduals(problem: Problem, m: number): boolean {
  const { nF, residualRows, FLow, FUpp, A, indexBase } = problem;
  if (!residualRows || indexBase || objectiveRow(problem) >= 0) return false;
  for (let i = m; i < nF; i++) {
    const isBounded = (FLow && FLow[i] > -Infinity) || (FUpp && FUpp[i] < Infinity);
    if (isBounded || residualRows[i - m] !== i) return false;
  }
  return Array.from(A?.rows ?? []).every((row) => row < m);
}

function condenseStart(start: Start, m: number, n: number): Start {
  const { FState, FMul } = start;
  return {
    ...start,
    FState: FState && continued(FState, m, n + 1, () => State.Basic),
    FMul: FMul && continued(FMul, m, n + 1, () => 0),
  };
}

/** The first `kept` entries of a list, and then `added` more. It is sized once, since growing leaves garbage. */
function continued(
  list: ArrayLike<number>,
  kept: number,
  added: number,
  entry: (k: number) => number,
): number[] {
  const array = new Array<number>(kept + added);
  for (let k = 0; k < array.length; k++) array[k] = k < kept ? list[k] : entry(k - kept);
  return array;
}
