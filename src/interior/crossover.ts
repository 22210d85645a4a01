import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import { placeOnLinearRows } from "../core/placement.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { OptionValues } from "../options/values.js";
import { activeSetAt } from "../qp/partition.js";
import type { Context } from "../termination/context.js";
import type { Iterate } from "../termination/iterate.js";
import type { Barrier, Direction } from "./barrier.js";
import { VANISHES } from "./tuning.js";

/** Passes from an interior solution to one with an active set. */
export class Crossover {
  private readonly pi: Float64Array;
  private readonly v: Float64Array;

  private readonly form: StandardForm;
  private readonly options: OptionValues;

  constructor(
    private readonly context: Context,
    private readonly barrier: Barrier,
    private readonly iterate: Iterate,
  ) {
    const { form, options, arena } = context;
    this.form = form;
    this.options = options;
    this.pi = arena.floats(form.m);
    this.v = arena.floats(form.n + form.m);
  }

  /**
   * Takes the whole of the step for μ = 0, onto the bounds that Tapia's indicator shows to be active, and
   * drops the multipliers of the other rows. It stays where it is if the tests would no longer hold.
   */
  *land({ p, pi: dpi, z: dz }: Direction, spare: Point, negligibleGain: number): Work<void> {
    const { form, barrier, pi, v } = this;
    const { n, m, lower, upper } = form;
    const { iterate } = this;
    const { evaluator } = this.context;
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
    const isSound = measures.isAcceptable && spare.objective <= point.objective + negligibleGain;
    if (isSound) {
      point.copyFrom(spare);
      barrier.pi.set(pi);
    }
    iterate.moveTo(point);
    if (!isSound) measures.measure(point, barrier.pi);
  }

  /** A bound is active if its gap is small, and its multiplier is the larger of the pair. */
  activeSet({ count, index, sign, gap, z }: Barrier, scale: number): Int32Array {
    const { lower, upper } = this.form;
    const { values } = this.iterate.point;
    const states = activeSetAt(this.form, values);
    for (let k = 0; k < count && index[k] < states.length; k++) {
      const j = index[k];
      const room = sign[k] > 0 ? values[j] - lower[j] : upper[j] - values[j];
      if (z[k] > scale * gap[k] && room <= this.reach(j))
        states[j] = sign[k] > 0 ? State.AtLower : State.AtUpper;
    }
    return states;
  }

  private reach(j: number): number {
    return this.options.minorFeasibilityTolerance / this.form.scales[j];
  }
}
