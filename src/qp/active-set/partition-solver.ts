import type { Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import type { Arena } from "../../linalg/arena.js";
import type { Sliced } from "../../linalg/slices.js";
import { maxNorm } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import type { QpAlgorithm } from "../algorithm.js";
import type { Basis } from "../basis/basis.js";
import { RatioTest } from "../basis/ratio-test.js";
import type { Program } from "../program.js";
import { gain, type Progress, QpStatus } from "../progress.js";
import { DualSimplex } from "../simplex/dual-simplex.js";
import { Simplex } from "../simplex/simplex.js";
import { ActiveSet } from "./active-set.js";
import { ElasticPieces } from "./elastic-pieces.js";
import { MINORS_PER_VARIABLE, PARTITION_SOLVER_MAX_SETBACKS, DUAL_NOISE } from "../tuning.js";

/** Solves programs by the simplex and reduced-Hessian methods, one change of partition at a time. */
export class PartitionSolver implements QpAlgorithm {
  private readonly ratio: RatioTest;
  private simplex: Simplex | undefined = undefined;
  private activeSet: ActiveSet | undefined = undefined;
  private pieces: ElasticPieces | undefined = undefined;

  constructor(
    private readonly basis: Basis,
    private readonly progress: Progress,
    private readonly options: OptionValues,
    private readonly arena: Arena,
    public dual?: DualSimplex,
  ) {
    this.ratio = new RatioTest(basis.set, options);
  }

  /** The largest reduced gradient of a superbasic, before the last step. */
  get gradientNorm(): number {
    const { activeSet } = this;
    return activeSet && this.basis.set.hasBasis ? maxNorm(this.superbasics, activeSet.dS) : 0;
  }

  get superbasics(): number {
    return this.activeSet?.reduced.count ?? 0;
  }

  get factorNonzeros(): number {
    return this.basis.factorNonzeros;
  }

  /** How many variables were moved into B to improve its condition, in the last solve. */
  get swaps(): number {
    return this.basis.set.hasBasis ? this.basis.swaps : 0;
  }

  condition(): number {
    return this.basis.set.hasBasis ? (this.activeSet?.reduced.R.condition() ?? 1) : 1;
  }

  /** Lets the next solve start with an empty reduced Hessian, and free only the variables that gain. */
  *holdSuperbasics(): Sliced<void> {
    const { set } = this.basis;
    yield* this.basis.ensureChosen();
    for (let j = 0; j < set.size; j++) if (set.state[j] === State.Superbasic) set.hold(j);
  }

  *solve(program: Program): Work<QpStatus> {
    const { basis, ratio, progress } = this;
    const { set } = basis;
    const { elastic, feasibilityTolerance: tolerance } = program;
    yield* this.begin(program);
    if (program.mayTruncate) progress.lastAllowed = progress.minor + MINORS_PER_VARIABLE * set.size;
    let outcome = program.dual ? yield* this.solveByDual(program) : QpStatus.Restart;
    for (let setbacks = 0; outcome === QpStatus.Restart;) {
      ratio.restart(tolerance);
      if (elastic)
        (this.pieces ??= new ElasticPieces(set, program, elastic, this.arena)).release(
          program,
          elastic,
        );
      outcome = QpStatus.Optimal;
      this.simplex?.resetWeights();
      if (basis.infeasibility() > tolerance) outcome = yield* this.findFeasible(program);
      if (outcome === QpStatus.Optimal) {
        const cost = yield* this.beginPhase2(program);
        do outcome = yield* this.minimize(program, cost);
        while (this.priceAndCross(program, cost, outcome));
      }
      if (outcome !== QpStatus.Optimal && outcome !== QpStatus.Restart) break;

      // EXPAND leaves nonbasic variables just off their bounds. Putting them back moves the basic ones.
      if (set.placeNonbasics()) basis.computeBasics();
      const allowed = setbacks < 2 ? tolerance : program.acceptableViolation;
      if (outcome === QpStatus.Optimal && basis.infeasibility() <= allowed) break;
      outcome = progress.exhausted ? QpStatus.IterationLimit : QpStatus.Restart;
      if (!ratio.exhausted && ++setbacks > PARTITION_SOLVER_MAX_SETBACKS)
        outcome = QpStatus.IllConditioned;
    }
    if (elastic) this.pieces?.restore();
    progress.lastAllowed = Infinity;
    return outcome === QpStatus.IterationLimit && !progress.exhausted
      ? QpStatus.IllConditioned
      : outcome;
  }

  /** Takes the variables that wait between their bounds to a vertex, by moves that cost nothing or gain. */
  *push(program: Program): Work<void> {
    this.ratio.restart(program.feasibilityTolerance);
    yield* this.getSimplex().push(program.cost);
  }

  /** By the dual method alone, so that the basis is only nearly optimal. */
  *makeFeasible(program: Program): Work<QpStatus> {
    yield* this.begin(program);
    return yield* this.solveByDual(program);
  }

  private *begin(program: Program): Sliced<void> {
    const { basis } = this;
    if (this.dual) this.dual.proof = undefined;
    yield* basis.ensureChosen();
    basis.set.setBounds(program);
    basis.set.placeNonbasics();
    if (program.dual === "hot" && basis.resume()) basis.computeBasics();
    else yield* basis.factorizeWell();
  }

  /** `Restart` leaves the rest to the primal method. */
  private *solveByDual(program: Program): Work<QpStatus> {
    const { basis, progress } = this;
    const { cost, hessian, optimalityTolerance } = program;
    const { size, state, multipliers } = basis.set;
    if (program.dual === "cold" || basis.infeasibility() > program.feasibilityTolerance) {
      const dual = (this.dual ??= new DualSimplex(basis, this.arena));
      if (dual.countWrongSigns(cost) > 0 && program.dual === "cold")
        yield* dual.mendSigns(program, progress);
      const outcome = yield* dual.solve(program, progress);
      if (outcome === QpStatus.Restart) yield* basis.refresh();
      if (outcome !== QpStatus.Optimal) return outcome;
    }
    if (hessian) return QpStatus.Restart;
    basis.computeReducedGradients(cost, multipliers);
    for (let j = 0; j < size; j++)
      if (gain(state[j], multipliers[j]) > optimalityTolerance) return QpStatus.Restart;
    return QpStatus.Optimal;
  }

  private getSimplex(): Simplex {
    if (this.simplex) return this.simplex;
    this.simplex = new Simplex(this.basis, this.ratio, this.progress, this.options, this.arena);
    this.simplex.resetWeights();
    return this.simplex;
  }

  private *findFeasible(program: Program): Work<QpStatus> {
    const { basis } = this;
    const { cost = program.cost, weight = 0 } = program.steering ?? {};
    const outcome = yield* this.getSimplex().findFeasible(cost, weight);
    if (outcome === QpStatus.Unbounded) return QpStatus.IllConditioned;
    if (outcome !== QpStatus.Infeasible) return outcome;
    if (basis.infeasibility() > program.acceptableViolation) return outcome;
    // What is left is small enough to live with, so let the bounds give way.
    const { x, lower, upper, basic } = basis.set;
    for (const j of basic) {
      lower[j] = Math.min(lower[j], x[j]);
      upper[j] = Math.max(upper[j], x[j]);
    }
    return QpStatus.Optimal;
  }

  /** Returns the costs to minimize, which in elastic mode have the slopes of the pieces added. */
  private *beginPhase2(program: Program): Sliced<Float64Array> {
    const { basis, ratio, progress, options, arena, pieces } = this;
    const { hessian, elastic } = program;
    if (elastic) pieces?.confine();
    if (hessian) {
      this.activeSet ??= new ActiveSet(basis, ratio, progress, options, arena);
      yield* this.activeSet.prepare(hessian);
    }
    return elastic && pieces ? pieces.cost : program.cost;
  }

  private minimize(program: Program, cost: Float64Array): Work<QpStatus> {
    const { hessian, optimalityTolerance: tolerance, mayTruncate } = program;
    return hessian && this.activeSet
      ? this.activeSet.minimize(cost, hessian, tolerance, mayTruncate)
      : this.getSimplex().minimize(cost, tolerance, program.elastic && this.pieces);
  }

  /** Sets the multipliers. True if they have moved elastic variables to other pieces. */
  private priceAndCross(program: Program, cost: Float64Array, outcome: QpStatus): boolean {
    const { basis, activeSet, pieces } = this;
    const { hessian, elastic, optimalityTolerance } = program;
    const { size, multipliers } = basis.set;
    const gradient = hessian && activeSet ? activeSet.gradient : cost;
    const piNorm = basis.computeReducedGradients(gradient, multipliers);
    if (!elastic || !pieces) return false;
    const noise = optimalityTolerance + DUAL_NOISE * piNorm;
    // The simplex method crosses as it goes.
    if (hessian && outcome === QpStatus.Optimal && pieces.cross(multipliers, noise)) return true;
    for (let j = 0; j < size; j++) multipliers[j] -= cost[j] - program.cost[j];
    return false;
  }
}
