import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { Squares } from "../core/squares.js";
import type { UpperTriangle } from "../linalg/upper-triangle.js";
import { defaultValues } from "../options/values.js";
import type { Context } from "./context.js";
import { FitLook } from "./fit-look.js";
import type { Iterate } from "./iterate.js";
import type { Termination, Trouble } from "./termination.js";
import { OPTIMAL } from "./verdicts.js";
import {
  FEW_PARAMETERS,
  FIT_VERDICTS_NEAR,
  FIT_VERDICTS_NEAR_MISS,
  FIT_VERDICTS_SHRUNK,
} from "./tuning.js";

/**
 * The verdicts on a plain fit, none of which depends on the units. It is stationary if the part of the
 * residual vector that a step could remove is within the tolerance: Bates and Watts's relative offset.
 */
export class FitVerdicts {
  /** Whether the residuals are within their own rounding error, so that no point can be better. */
  isExact = false;
  private gainLeft = NaN;
  private rounding = NaN;
  private look: FitLook | undefined = undefined;
  /**
   * The default "Function precision" allows for far more than the rounding of a formula, and would
   * cost digits.
   */
  private readonly precision: number;
  private readonly sizes: Float64Array;
  private readonly largest: Float64Array;
  private readonly terms: Float64Array;

  constructor(
    private readonly context: Context,
    private readonly squares: Squares,
    private readonly iterate: Iterate,
    private readonly termination: Termination,
  ) {
    const { form, options, arena } = context;
    const { functionPrecision } = options;
    this.precision =
      functionPrecision > defaultValues().functionPrecision ? functionPrecision : Number.EPSILON;
    this.sizes = arena.floats(form.n + form.m);
    this.largest = arena.floats(form.n);
    this.terms = arena.floats(form.m);
  }

  /** Once in each major iteration, with the gain that the full step foresees. */
  judge(gain: number): Exit | Trouble | undefined {
    const { iterate, termination } = this;
    const { objective } = iterate.point;
    const { isFeasible } = iterate.measures;
    const noise = this.measureNoise();
    this.gainLeft = gain;
    this.rounding = noise.total + Number.EPSILON * objective;
    this.isExact = isFeasible && objective <= noise.floor;
    const isSmall =
      gain <= Math.max(this.context.options.majorOptimalityTolerance ** 2 * objective, noise.floor);
    return (isSmall && isFeasible) || this.isExact ? "stationary" : termination.judgeMajorCount();
  }

  /** Whether the error of forward differences could now decide where the fit ends. */
  isNear(gain: number): boolean {
    return gain <= FIT_VERDICTS_NEAR * this.iterate.point.objective;
  }

  /** Whether the sum of squares could not show a gain this small. NaN is not one. */
  isLostInRounding(gain: number): boolean {
    return gain <= this.rounding;
  }

  /** No step gains. */
  judgeStall(): Trouble {
    const isSmall =
      this.isNear(this.gainLeft) || this.gainLeft <= FIT_VERDICTS_NEAR_MISS * this.rounding;
    return isSmall && this.iterate.measures.isFeasible ? "stationary" : "no descent";
  }

  /**
   * For a stationary point. T is the factor of the model's Hessian, if that is regular and no bound
   * is active. It may improve the last `step`. What it cannot prove is left to the general second
   * look.
   */
  *confirm(T: UpperTriangle | undefined, step: Float64Array): Work<Exit | Trouble> {
    const { squares, iterate, termination } = this;
    const { form, options, evaluator, arena } = this.context;
    if (this.isExact || !options.secondLook || options.majorIterationsLimit === 0) return OPTIMAL;
    if (!T || !evaluator.estimates || form.n > FEW_PARAMETERS) return "stationary";
    const look = (this.look ??= new FitLook(form, squares, evaluator, arena));
    const gain = yield* look.run(iterate.point, T, this.rounding, step);
    return gain <= termination.negligibleGain ? OPTIMAL : "stationary";
  }

  private measureNoise(): { floor: number; total: number } {
    const { sizes, largest, terms } = this;
    const { values, jacobian } = this.iterate.point;
    sizes.set(values);
    for (let j = 0; j < largest.length; j++) {
      largest[j] = Math.max(largest[j], Math.abs(values[j]));
      sizes[j] = Math.max(Math.abs(values[j]), FIT_VERDICTS_SHRUNK * largest[j]);
    }
    jacobian.sumTerms(sizes.length, sizes, terms);
    return this.squares.noise(values, terms, this.precision);
  }
}
