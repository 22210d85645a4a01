import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import { placeAlong, placeOnLinearRows } from "../core/placement.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Curve, Visit } from "../globalization/path.js";
import type { Arena } from "../linalg/arena.js";
import type { Sliced } from "../linalg/slices.js";
import { SparseVector } from "../linalg/sparse-vector.js";
import { clamp, copy, dot, REAL_ZERO, violation } from "../linalg/vector.js";
import { SparseLU } from "../lu/lu.js";
import type { OptionValues } from "../options/values.js";
import type { Subspace } from "./subspace.js";
import { ACCURACY, DRIFT, MAX_CUTS, SLOW } from "./tuning.js";
import { LINEAR_PRECISION } from "../core/tuning.js";

/**
 * The curve on which the rows hold while the superbasic variables move along the direction. The
 * basic ones follow by Newton's method, from a tangent or quadratic estimate. Where one of them would pass
 * its bound it is pinned there, and the step becomes the unknown in its place.
 */
export class FeasibleCurve implements Curve {
  /** The variable that is on its bound where the curve ends, and the side. */
  blocker = -1;
  side = 0;
  /** A basic variable that was on its bound from the start, and kept the curve from leaving; or −1. */
  private obstacle = -1;
  private obstacleSide = 0;
  /** The feasibility tolerance to work to. */
  tolerance = REAL_ZERO;
  /** The variables and rows where the curve begins. */
  private start: Float64Array;
  /** The variables, and the values that the rows should have. */
  private readonly v: Float64Array;
  /** The second-order term of the curve, as the last visit found it. */
  private readonly bend: Float64Array;
  private readonly correction: SparseVector;
  /** Factors of B away from the start, and their order of columns. */
  private readonly lu: SparseLU;
  private readonly columns: Int32Array;
  /** The size of the terms in each row where the curve begins. */
  private readonly terms: Float64Array;
  private usesOwnFactors = false;

  constructor(
    private readonly form: StandardForm,
    private readonly evaluator: Evaluator,
    private readonly subspace: Subspace,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    const { n, m } = form;
    this.start = this.v = arena.floats(n + m);
    this.bend = arena.floats(n + m);
    this.correction = new SparseVector(m, arena);
    this.lu = new SparseLU(m, 4 * m, 0, arena);
    this.terms = arena.floats(m);
    this.columns = arena.ints(m);
  }

  begin(from: Point): void {
    this.start = from.values;
    from.jacobian.sumTerms(from.values.length, from.values, this.terms);
    this.bend.fill(0);
    this.obstacle = -1;
  }

  /** Takes out of B a variable that kept the curve from leaving. False if there is none, or it must stay. */
  *clearObstacle(): Sliced<boolean> {
    const { obstacle, obstacleSide } = this;
    const isBasic = obstacle >= 0 && this.subspace.basis.set.state[obstacle] === State.Basic;
    return isBasic && (yield* this.subspace.fix(obstacle, obstacleSide));
  }

  *visit(_: Point, trial: Point, visit: Visit): Work<void> {
    const { form, evaluator, subspace, v } = this;
    const tolerance = this.options.minorFeasibilityTolerance;
    let pinned = visit.isEnd ? subspace.blocker : -1;
    let side = subspace.side;
    this.estimate(visit.step);
    this.usesOwnFactors = false;

    for (let k = 0, previous = Infinity; k <= this.options.newtonIterationsLimit; k++) {
      // Cutting a basic variable back to its bound would break the linear rows, so the step is cut instead.
      for (let cuts = 0; !placeOnLinearRows(form, v, trial.values, tolerance); cuts++) {
        const crosser = this.firstCrosser(-1);
        visit.value = Infinity;
        if (crosser < 0 || cuts === MAX_CUTS) return;
        [pinned, side, previous] = [crosser, v[crosser] > form.upper[crosser] ? 1 : -1, Infinity];
        if (!this.pin(pinned, side, visit)) return;
      }
      copy(form.n, trial.values, v);
      yield evaluator.ask(trial);
      visit.value = evaluator.receive(trial) ? Infinity : NaN;
      if (Number.isNaN(visit.value)) return;
      if (form.nonlinearRows === 0) return this.arrive(trial, visit, pinned, side);
      const error = this.error(trial, pinned, side);
      const isSlow = error > SLOW * previous;
      const isHarmless = this.costOfResidual(trial) <= -0.01 * visit.step * subspace.slope;
      if (error <= 1 && (isHarmless || isSlow)) return this.arrive(trial, visit, pinned, side);
      if (k > 2 && !(error < previous)) return;
      if (isSlow && trial.hasDerivatives && !(yield* this.refactorize(trial))) return;
      previous = error;
      this.correct(trial);

      const crosser = this.firstCrosser(pinned);
      if (crosser >= 0) {
        [pinned, side, previous] = [crosser, v[crosser] > form.upper[crosser] ? 1 : -1, Infinity];
      }
      if (pinned >= 0 && !this.pin(pinned, side, visit)) return;
    }
  }

  /** Nonbasic rows keep their values, unless rounding has let them drift too far off their bounds. */
  private estimate(step: number): void {
    const { form, start: values, v, bend } = this;
    const { n, m, lower, upper, scales } = form;
    const { p } = this.subspace;
    const { state } = this.subspace.basis.set;
    placeAlong(form, values, p, step, v);
    for (let j = n; j < n + m; j++) {
      const drift = (DRIFT * this.tolerance) / Math.max(1, scales[j]);
      v[j] = values[j] + step * p[j];
      if (state[j] !== State.Basic) v[j] = clamp(v[j], lower[j] - drift, upper[j] + drift);
    }
    for (let j = 0; j < n + m; j++) v[j] += step * step * bend[j];
  }

  /** The worst of the rows' residuals and violations, as a multiple of the accuracy aimed for. */
  private error({ values }: Point, pinned: number, side: number): number {
    const { n, m, lower, upper, scales } = this.form;
    const { state } = this.subspace.basis.set;
    const { start } = this;
    const accuracy = ACCURACY * this.tolerance;
    let worst = pinned < 0 ? 0 : Math.abs(values[pinned] - (side > 0 ? upper : lower)[pinned]);
    if (pinned >= 0 && state[pinned] !== State.Basic) worst = 0;
    for (let j = n; j < n + m; j++) {
      const error =
        state[j] === State.Basic
          ? violation(values[j], lower[j], upper[j]) - violation(start[j], lower[j], upper[j])
          : Math.abs(values[j] - this.v[j]);
      worst = Math.max(
        worst,
        (error - LINEAR_PRECISION * this.terms[j - n]) * Math.max(1, scales[j]),
      );
    }
    return worst / accuracy;
  }

  /** How much the residuals change the objective. It must be small beside the gain that is sought. */
  private costOfResidual({ values }: Point): number {
    const { n, m } = this.form;
    let cost = 0;
    for (let j = n; j < n + m; j++) cost += this.subspace.multipliers[j] * (values[j] - this.v[j]);
    return Math.abs(cost);
  }

  private *refactorize({ jacobian }: Point): Sliced<boolean> {
    const { set, rules } = this.subspace.basis;
    this.columns.set(set.basic);
    this.usesOwnFactors = true;
    return (yield* this.lu.factorize(jacobian, this.columns, rules)) === set.m;
  }

  /** Newton's step in the basic variables. */
  private correct({ values }: Point): void {
    const { v, correction } = this;
    const { n, m } = this.form;
    const { basis } = this.subspace;
    const lu = this.usesOwnFactors ? this.lu : basis.lu;
    const basic = this.usesOwnFactors ? this.columns : basis.set.basic;
    correction.clear();
    for (let i = 0; i < m; i++)
      if (values[n + i] !== v[n + i]) correction.add(i, values[n + i] - v[n + i]);
    lu.solve(correction);
    for (let k = 0; k < correction.count; k++)
      v[basic[correction.index[k]]] -= correction.values[correction.index[k]];
  }

  /** The basic variable that seems to leave its bounds first on the way here, or −1. */
  private firstCrosser(pinned: number): number {
    const { start, v } = this;
    const { lower, upper, scales } = this.form;
    let first = -1;
    let earliest = Infinity;
    for (const j of this.subspace.basis.set.basic) {
      const excess = violation(v[j], lower[j], upper[j]) - violation(start[j], lower[j], upper[j]);
      if (excess * Math.max(1, scales[j]) <= 0.5 * ACCURACY * this.tolerance) continue;
      const fraction = 1 - excess / Math.abs(v[j] - start[j]);
      if (fraction < earliest) [first, earliest] = [j, fraction];
    }
    return first === pinned ? -1 : first;
  }

  /** Changes the step so that variable j lands on its bound. False if no positive step does that. */
  private pin(j: number, side: number, visit: Visit): boolean {
    const { form, subspace, start, v } = this;
    const { p } = subspace;
    if (this.subspace.basis.set.state[j] !== State.Basic) return true;
    const bound = side > 0 ? form.upper[j] : form.lower[j];
    if (side * (bound - start[j]) <= DRIFT * this.tolerance && side * p[j] >= 0) {
      [this.obstacle, this.obstacleSide] = [j, side];
      return false;
    }
    // Take the curve to be the parabola that leaves along p and passes through v.
    const { step } = visit;
    const rate = (i: number): number => (2 * (v[i] - start[i])) / step - p[i];
    const change = clamp((bound - v[j]) / rate(j), -0.9 * step, step);
    if (!(side * rate(j) > 0) || step + change > subspace.longestFree) return false;
    for (const i of this.subspace.basis.set.basic) v[i] += change * rate(i);
    for (let k = 0; k < subspace.count; k++)
      v[subspace.superbasics[k]] += change * p[subspace.superbasics[k]];
    visit.step += change;
    return true;
  }

  private arrive(trial: Point, visit: Visit, pinned: number, side: number): void {
    const { form, bend } = this;
    const { p } = this.subspace;
    const { step } = visit;
    visit.value = trial.objective;
    if (form.nonlinearRows === 0 && trial.hasDerivatives)
      visit.slope = dot(form.n, trial.gradient, p);
    visit.isEnd = pinned >= 0;
    if (visit.isEnd) [this.blocker, this.side] = [pinned, side];
    if (form.nonlinearRows === 0 || !this.options.quadraticEstimates) return;
    for (const j of this.subspace.basis.set.basic) {
      bend[j] = (trial.values[j] - this.start[j] - step * p[j]) / (step * step);
    }
  }
}
