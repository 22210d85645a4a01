import type { Arena } from "../linalg/arena.js";
import { maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { State, type Work } from "../problem/events.js";
import { ActiveSet, DUAL_NOISE } from "./active-set.js";
import { BasisSelector } from "./basis-selector.js";
import type { Basis } from "./basis.js";
import { ElasticPieces } from "./elastic.js";
import type { Program } from "./program.js";
import { Outcome, type Progress } from "./progress.js";
import { RatioTest } from "./ratio-test.js";
import { Simplex } from "./simplex.js";

/** B is chosen again when B⁻¹S grows past this, and past ten times its size after the last choice. */
const GROWTH_LIMIT = 100;
/** Fresh starts that rounding may force, beyond those that `Expand frequency` asks for. */
const MAX_SETBACKS = 30;

/** Solves programs by the simplex and reduced-Hessian methods, one change of partition at a time. */
export class PartitionSolver {
  /** How many variables were moved into B to improve its condition, in the last solve. */
  swaps = 0;
  private readonly ratio: RatioTest;
  private simplex: Simplex | undefined = undefined;
  private activeSet: ActiveSet | undefined = undefined;
  private pieces: ElasticPieces | undefined = undefined;
  private selector: BasisSelector | undefined = undefined;
  private growthLimit = GROWTH_LIMIT;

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

  /** Chooses B anew from the basic and superbasic variables. */
  selectBasis(): void {
    this.swaps += (this.selector ??= new BasisSelector(this.basis, this.arena)).select();
  }

  /** Starts from the states in `basis`, and from its values for variables that are not on a bound. */
  *solve(program: Program): Work<Outcome> {
    const { basis, ratio, progress } = this;
    const { elastic } = program;
    this.swaps = 0;
    basis.setBounds(program.lower, program.upper);
    basis.placeNonbasics();
    this.factorizeWell();

    let tolerance = program.feasibilityTolerance;
    let outcome = Outcome.Restart;
    for (let setbacks = 0; outcome === Outcome.Restart;) {
      ratio.restart(tolerance);
      if (elastic) (this.pieces ??= new ElasticPieces(basis, this.arena)).release(elastic);
      outcome = Outcome.Optimal;
      this.simplex?.resetWeights();
      if (basis.infeasibility() > tolerance) outcome = yield* this.findFeasible(program);
      if (outcome === Outcome.Optimal) outcome = yield* this.optimize(program);
      if (outcome !== Outcome.Optimal && outcome !== Outcome.Restart) break;

      const isRoutine = ratio.exhausted;
      if (basis.placeNonbasics()) basis.computeBasics();
      if (
        outcome === Outcome.Optimal &&
        basis.infeasibility() > this.allowance(program, setbacks)
      ) {
        outcome = Outcome.Restart;
        tolerance = Math.max(0.1 * tolerance, 1e-2 * program.feasibilityTolerance);
      }
      if (outcome === Outcome.Restart && !isRoutine && ++setbacks > MAX_SETBACKS) {
        outcome = Outcome.IllConditioned;
      }
      if (outcome === Outcome.Restart && progress.exhausted) outcome = Outcome.IterationLimit;
    }
    if (elastic) this.pieces?.restore(program, elastic);
    return outcome;
  }

  /** The violation that may remain at a solution: more, once it has proved hard to remove. */
  private allowance(program: Program, setbacks: number): number {
    return setbacks < 2 ? program.feasibilityTolerance : program.acceptableViolation;
  }

  /** Factorizes B, first choosing it anew if the superbasics would move it too much. */
  factorizeWell(): void {
    const { basis } = this;
    if (basis.m === 0) return;
    const { repairs } = basis;
    basis.factorize();
    const growth = this.nullSpaceGrowth();
    if (!(growth <= this.growthLimit) || (growth > 0 && basis.repairs > repairs)) {
      this.selectBasis();
      basis.factorize();
      this.growthLimit = Math.max(GROWTH_LIMIT, 10 * Math.min(this.nullSpaceGrowth(), 1e6));
    }
    basis.computeBasics();
    if (basis.infeasibility() < Infinity) return;
    // B is singular in all but name, and the solve overflowed.
    for (let i = 0; i < basis.m; i++) basis.x[basis.basic[i]] = 0;
    for (let i = 0; i < basis.m; i++) basis.basic[i] = basis.n + i;
    basis.followList();
    basis.refresh();
  }

  /** Estimates the size of the structural rows of B⁻¹S from its product with one irregular vector. */
  private nullSpaceGrowth(): number {
    const { n, size, state, basic, matrix, column } = this.basis;
    column.clear();
    for (let j = 0; j < size; j++) {
      if (state[j] === State.Superbasic)
        matrix.scatterColumn(j, ((j * 157) & 255) / 256 - 0.45, column);
    }
    if (column.count === 0) return 0;
    this.basis.lu.solve(column);
    let growth = Number.MIN_VALUE;
    for (let k = 0; k < column.count; k++) {
      const r = column.index[k];
      if (basic[r] < n) growth = Math.max(growth, Math.abs(column.values[r]));
    }
    return growth;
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
