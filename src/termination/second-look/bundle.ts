import type { Work } from "../../core/events.js";
import { meetsLinearRows, placeAlong } from "../../core/placement.js";
import { Point } from "../../core/point.js";
import { leastInHull } from "../../linalg/convex-hull.js";
import { Random } from "../../linalg/random.js";
import { axpy, dot, maxNorm, oneNorm, scale } from "../../linalg/vector.js";
import type { Context } from "../context.js";
import type { Iterate } from "../iterate.js";
import type { CriticalCone } from "./critical-cone.js";
import { DIFFERENCE, ENCLOSED, MOST_DIRECTIONS, RADII } from "../tuning.js";

/**
 * The most that is left to gain beside a point where f has a kink or few good digits, so that no single
 * gradient tells. As in a bundle method, it samples gradients gₖ on the critical cone until Σλₖgₖ = 0. If
 * f is convex near by, no point is lower than x by more than Σλₖeₖ, for the errors eₖ of their tangents at x.
 */
export class Bundle {
  private readonly trial: Point;
  private readonly p: Float64Array;
  private readonly y: Float64Array;

  constructor(
    private readonly context: Context,
    private readonly iterate: Iterate,
    private readonly cone: CriticalCone,
    private readonly isNoisy: boolean,
  ) {
    const { form, arena } = context;
    this.trial = new Point(form, arena);
    this.p = arena.floats(form.n + form.m);
    this.y = arena.floats(form.n + form.m);
  }

  /** For a cone that has been spanned. Infinity if the gradients do not enclose zero. */
  *gainLeft(enough: number): Work<number> {
    let least = Infinity;
    if (this.cone.dimension > MOST_DIRECTIONS) return least;
    for (const radius of RADII.slice(this.context.evaluator.estimates ? 1 : 0)) {
      least = Math.min(least, this.cone.gapGain + (yield* this.within(radius)));
      if (least <= enough) break;
    }
    return least;
  }

  /** Each sample is taken where those before it promise the steepest descent. */
  private *within(radius: number): Work<number> {
    const { cone, p } = this;
    const { dimension } = cone;
    const random = new Random(1);
    const gradients: Float64Array[] = [];
    const errors: number[] = [];
    const d = cone.gradient.slice(0, dimension);
    while (gradients.length < 3 * dimension + 3) {
      // An irregular part keeps the samples off the kink itself.
      const length = maxNorm(dimension, d) || 1;
      const u = d.map((entry) => 0.3 * random.irregular() - entry / length);
      cone.expand(u, radius, p);
      scale(p.length, Math.min(1, cone.longestStep(p)), p);
      const rise = yield* this.riseAlong(p);
      const gradient = new Float64Array(dimension);
      if (Number.isNaN(rise) || !(yield* this.differentiate(rise, radius, gradient))) break;
      cone.coordinates(p, u);
      errors.push(Math.abs(rise - dot(dimension, gradient, u)));
      gradients.push(gradient);

      const weights = leastInHull(gradients);
      d.fill(0);
      gradients.forEach((g, k) => axpy(dimension, weights[k], g, d));
      const longest = Math.max(...gradients.map((g) => maxNorm(dimension, g)));
      if (gradients.length > dimension && maxNorm(dimension, d) <= ENCLOSED * longest)
        return (
          oneNorm(dimension, d) + errors.reduce((sum, error, k) => sum + weights[k] * error, 0)
        );
    }
    return Infinity;
  }

  /** The Lagrangian's rise from x to x + `move`, which becomes the trial. NaN if it is undefined. */
  private *riseAlong(move: Float64Array): Work<number> {
    const { cone, trial } = this;
    const { form, evaluator, options } = this.context;
    const { point } = this.iterate;
    placeAlong(form, point.values, move, 1, trial.values);
    if (!meetsLinearRows(form, trial.values, options.minorFeasibilityTolerance)) return NaN;
    yield evaluator.ask(trial);
    if (!evaluator.receive(trial)) return NaN;
    let rise = trial.objective - point.objective;
    for (let i = 0; i < form.m; i++)
      rise -= cone.pi[i] * (trial.values[form.n + i] - point.values[form.n + i]);
    return rise;
  }

  /** The Lagrangian's gradient at the trial x + p, in the cone's coordinates. False if it has none. */
  private *differentiate(rise: number, radius: number, gradient: Float64Array): Work<boolean> {
    const { cone, p, y, trial } = this;
    const { form, evaluator } = this.context;
    if (trial.hasDerivatives || !evaluator.estimates || this.isNoisy) {
      if (!trial.hasDerivatives && !(yield* evaluator.differentiate(trial))) return false;
      for (let j = 0; j < form.n; j++)
        y[j] = trial.gradient[j] - trial.jacobian.columnDot(j, cone.pi);
      cone.reduce(y, gradient);
      return true;
    }
    const unit = new Float64Array(gradient.length);
    for (let k = 0; k < unit.length; k++) {
      unit.fill(0)[k] = 1;
      const step = cone.freerSign(unit) * DIFFERENCE * radius;
      cone.expand(unit, step, y);
      axpy(p.length, 1, p, y);
      if (cone.longestStep(y) < 1) return false;
      gradient[k] = ((yield* this.riseAlong(y)) - rise) / step;
    }
    return gradient.every(Number.isFinite);
  }
}
