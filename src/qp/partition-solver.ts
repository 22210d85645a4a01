import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { Work } from "../problem/events.js";
import { ActiveSet, DUAL_NOISE } from "./active-set.js";
import type { Basis } from "./basis.js";
import { ElasticPieces } from "./elastic.js";
import type { Program } from "./program.js";
import { Outcome, type Progress } from "./progress.js";
import { RatioTest } from "./ratio-test.js";
import { Simplex } from "./simplex.js";

/** Fresh starts that rounding may force, beyond those that `Expand frequency` asks for. */
const MAX_SETBACKS = 30;

/** Solves programs by the simplex and reduced-Hessian methods, one change of partition at a time. */
export class PartitionSolver {
  private readonly ratio: RatioTest;
  private simplex: Simplex | undefined = undefined;
  private activeSet: ActiveSet | undefined = undefined;
  private pieces: ElasticPieces | undefined = undefined;

  /** The reduced gradients at each solution go to `multipliers`. */
  constructor(
    private readonly basis: Basis,
    private readonly progress: Progress,
    private readonly multipliers: Float64Array,
    private readonly nonlinearVariables: number,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.ratio = new RatioTest(basis, options);
  }

  /** The largest reduced gradient of a superbasic, before the last step. */
  get gradientNorm(): number {
    return this.activeSet ? maxNorm(this.superbasics, this.activeSet.dS) : 0;
  }

  get superbasics(): number {
    return this.activeSet?.reduced.count ?? 0;
  }

  /** An estimate of the reduced Hessian's condition number. */
  condition(): number {
    return this.activeSet?.reduced.R.condition() ?? 1;
  }

  /** Starts from `basis`, which holds the program's bounds and fresh factors. */
  *solve(program: Program): Work<Outcome> {
    const { basis, ratio, progress } = this;
    const { elastic, feasibilityTolerance: tolerance } = program;
    let outcome = Outcome.Restart;
    for (let setbacks = 0; outcome === Outcome.Restart;) {
      ratio.restart(tolerance);
      if (elastic) (this.pieces ??= new ElasticPieces(basis, this.arena)).release(elastic);
      outcome = Outcome.Optimal;
      this.simplex?.resetWeights();
      if (basis.infeasibility() > tolerance) outcome = yield* this.findFeasible(program);
      if (outcome === Outcome.Optimal) outcome = yield* this.optimize(program);
      if (outcome !== Outcome.Optimal && outcome !== Outcome.Restart) break;

      // EXPAND leaves nonbasic variables just off their bounds. Putting them back moves the basic ones.
      if (basis.placeNonbasics()) basis.computeBasics();
      const allowed = setbacks < 2 ? tolerance : program.acceptableViolation;
      if (outcome === Outcome.Optimal && basis.infeasibility() <= allowed) break;
      outcome = progress.exhausted ? Outcome.IterationLimit : Outcome.Restart;
      if (!ratio.exhausted && ++setbacks > MAX_SETBACKS) outcome = Outcome.IllConditioned;
    }
    if (elastic) this.pieces?.restore(program, elastic);
    return outcome;
  }

  private getSimplex(): Simplex {
    if (this.simplex) return this.simplex;
    this.simplex = new Simplex(this.basis, this.ratio, this.progress, this.options, this.arena);
    this.simplex.resetWeights();
    return this.simplex;
  }

  private *findFeasible(program: Program): Work<Outcome> {
    const { basis } = this;
    const { cost = program.cost, weight = 0 } = program.steering ?? {};
    const outcome = yield* this.getSimplex().findFeasible(cost, weight);
    if (outcome === Outcome.Unbounded) return Outcome.IllConditioned;
    if (outcome !== Outcome.Infeasible) return outcome;
    if (basis.infeasibility() > program.acceptableViolation) return outcome;
    // What is left is small enough to live with, so let the bounds give way.
    for (const j of basis.basic) {
      basis.lower[j] = Math.min(basis.lower[j], basis.x[j]);
      basis.upper[j] = Math.max(basis.upper[j], basis.x[j]);
    }
    return Outcome.Optimal;
  }

  private *optimize(program: Program): Work<Outcome> {
    const { basis, ratio, progress, options, nonlinearVariables, arena } = this;
    const { hessian, elastic, optimalityTolerance: tolerance, mayTruncate } = program;
    const pieces = elastic && this.pieces;
    if (elastic) pieces?.confine(program, elastic);
    const cost = pieces?.cost ?? program.cost;
    if (hessian) {
      this.activeSet ??= new ActiveSet(basis, ratio, progress, options, nonlinearVariables, arena);
      this.activeSet.prepare(hessian);
    }
    const activeSet = hessian && this.activeSet;
    while (true) {
      const outcome = yield* hessian && activeSet
        ? activeSet.minimize(cost, hessian, tolerance, mayTruncate)
        : this.getSimplex().minimize(cost, tolerance);
      basis.computeReducedGradients(activeSet?.gradient ?? cost, this.multipliers);
      if (!elastic || !pieces) return outcome;
      const noise = tolerance + DUAL_NOISE * maxNorm(basis.m, basis.work.values);
      if (outcome === Outcome.Optimal && pieces.cross(program, elastic, this.multipliers, noise))
        continue;
      for (let j = 0; j < basis.size; j++) this.multipliers[j] -= cost[j] - program.cost[j];
      return outcome;
    }
  }
}
