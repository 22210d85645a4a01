import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import { placeOnLinearRows } from "../core/placement.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Parts } from "../globalization/parts.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import type { Barrier, Direction } from "./barrier.js";

/**
 * The predictor shrinks the gap of an active bound to less than this part, and leaves its
 * multiplier more.
 */
const VANISHES = 0.5;

/** Passes from an interior solution to one with an active set. */
export class Crossover {
  private readonly pi: Float64Array;
  private readonly v: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly barrier: Barrier,
    private readonly parts: Parts,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.pi = arena.floats(form.m);
    this.v = arena.floats(form.n + form.m);
  }

  /**
   * Takes the whole of the step for μ = 0, onto the bounds that Tapia's indicator shows to be active, and
   * drops the multipliers of the other rows. It stays where it is if the tests would no longer hold.
   */
  *land({ p, pi: dpi, z: dz }: Direction, spare: Point): Work<void> {
    const { form, barrier, pi, v } = this;
    const { n, m, lower, upper } = form;
    const { iterate, evaluator } = this.parts;
    const { point, measures } = iterate;
    const { count, index, sign, gap, z } = barrier;
    if (count === 0) return;
    for (let j = 0; j < n; j++) v[j] = barrier.v[j] + p[j];
    for (let i = 0; i < m; i++) pi[i] = lower[n + i] === upper[n + i] ? barrier.pi[i] + dpi[i] : 0;
    for (let k = 0; k < count; k++) {
      const j = index[k];
      if (sign[k] * p[j] > -VANISHES * gap[k] || dz[k] < -VANISHES * z[k]) continue;
      if (j >= n) pi[j - n] = barrier.pi[j - n] + dpi[j - n];
      else if (gap[k] + sign[k] * p[j] <= this.reach(j)) v[j] = sign[k] > 0 ? lower[j] : upper[j];
    }
    const tolerance = this.options.minorFeasibilityTolerance;
    if (!placeOnLinearRows(form, v, spare.values, tolerance) || !(yield* evaluator.evaluate(spare)))
      return;
    iterate.moveTo(spare);
    measures.measure(spare, pi);
    const isSound =
      measures.isAcceptable &&
      spare.objective <= point.objective + this.parts.termination.negligibleGain;
    if (isSound) {
      point.copyFrom(spare);
      barrier.pi.set(pi);
    }
    iterate.moveTo(point);
    if (!isSound) measures.measure(point, barrier.pi);
  }

  /**
   * Makes the working set: a bound is active if its gap is small, and its multiplier is the larger
   * of the pair.
   */
  readActiveSet(scale: number): void {
    const { form } = this;
    const { count, index, sign, gap, z } = this.barrier;
    const { values, jacobian } = this.parts.iterate.point;
    const { set } = this.parts.qp;
    set.load(jacobian.values, form, values);
    for (let j = 0; j < set.size; j++) set.rest(j, State.Superbasic);
    for (let k = 0; k < count; k++) {
      const j = index[k];
      const room = sign[k] > 0 ? values[j] - form.lower[j] : form.upper[j] - values[j];
      if (z[k] > scale * gap[k] && room <= this.reach(j)) set.restOnBound(j, -sign[k]);
    }
    set.dropBasis();
    // With no freedom left, there is no choice of B to pay for.
    if (set.freedom(false) === 0)
      set.useBasis(
        Int32Array.from(set.state.keys()).filter((j) => set.state[j] === State.Superbasic),
      );
  }

  private reach(j: number): number {
    return this.options.minorFeasibilityTolerance / this.form.scales[j];
  }
}
