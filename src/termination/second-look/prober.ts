import type { Work } from "../../core/events.js";
import { placeAlong } from "../../core/placement.js";
import { Point } from "../../core/point.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Evaluator } from "../../evaluation/evaluator.js";
import type { Hessian } from "../../hessian/hessian.js";
import { gradientChange } from "../../hessian/lagrangian.js";
import type { Arena } from "../../linalg/arena.js";
import { dot, REAL_ZERO, scale } from "../../linalg/vector.js";
import type { Iterate } from "../iterate.js";
import type { CriticalCone } from "./critical-cone.js";
import type { Goal } from "./goal.js";
import type { RitzModel } from "./ritz.js";
import {
  CHEAP_TO_BEND,
  FEW_BENDS,
  MAX_ATTEMPTS,
  PROBER_LEAST_PART,
  SHORTEST,
  THIRD_DERIVATIVE,
} from "../tuning.js";

/** The relative length of a probe, for gradients that are given and for estimated ones. */
const LENGTH = { given: 1e-6, estimated: 1e-3 };
/** A probe is too long if its second-order term is this many times that of a unit curvature. */
const LARGEST_CURVATURE = { given: 1e7, estimated: 1e4 };

/** Finds products with the reduced Hessian of the Lagrangian, by differences of its gradient. */
export class Prober {
  /** The error in a product, beside the length of its direction. */
  noise = REAL_ZERO;
  private length = NaN;
  private bendsLeft = 0;
  /** An exact Hessian needs none. */
  private point: Point | undefined = undefined;
  private readonly p: Float64Array;
  private readonly y: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly iterate: Iterate,
    private readonly cone: CriticalCone,
    private readonly evaluator: Evaluator,
    private readonly arena: Arena,
  ) {
    this.p = arena.floats(form.n + form.m);
    this.y = arena.floats(form.n + form.m);
  }

  private get kind(): "given" | "estimated" {
    return this.evaluator.estimates ? "estimated" : "given";
  }

  restart(): void {
    this.length = LENGTH[this.kind];
    this.noise = 0;
    this.bendsLeft = this.form.n > CHEAP_TO_BEND ? FEW_BENDS : Infinity;
  }

  /**
   * Probes along ±u or, where bounds are in the way, along what they allow of it, which then replaces
   * u. False if that adds nothing to the model, or the functions are undefined there.
   */
  *probe(goal: Goal, model: RitzModel, u: Float64Array, product: Float64Array): Work<boolean> {
    const { form, cone, evaluator, p, kind } = this;
    const point = (this.point ??= new Point(form, this.arena));
    const from = this.iterate.point;
    const size =
      goal.unit + (goal.kind === "objective" ? Math.abs(from.objective) : from.violation);
    const usual = LENGTH[kind] ** 2 * size;
    let sign = cone.freerSign(u);
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++, sign = 1) {
      if (!(yield* this.aim(u, sign))) return false;
      cone.coordinates(p, u);
      if (!model.isNovel(u)) return false;
      placeAlong(form, from.values, p, 1, point.values);
      if (!(yield* evaluator.evaluate(point))) {
        this.length *= 0.01;
        scale(cone.dimension, -1, u);
        continue;
      }
      const secondOrder = Math.abs(this.difference(goal, point));
      const isFair = secondOrder <= LARGEST_CURVATURE[kind] * usual;
      if (isFair || this.length <= SHORTEST || attempt === MAX_ATTEMPTS - 1) {
        cone.reduce(this.y, product);
        this.noise =
          (evaluator.gradientError * size) / this.length +
          THIRD_DERIVATIVE * goal.unit * this.length;
        return true;
      }
      this.length = Math.max(SHORTEST, this.length * Math.sqrt((100 * usual) / secondOrder));
    }
    return false;
  }

  /** The same from an exact Hessian, for which bounds do not matter. */
  multiply(H: Hessian, model: RitzModel, u: Float64Array, product: Float64Array): boolean {
    const { cone, p, y } = this;
    if (!model.isNovel(u)) return false;
    cone.expand(u, 1, p, true);
    H.multiply(p, y);
    cone.reduce(y, product);
    this.noise = (1e-14 * (H.termsAlong?.(p) ?? 0)) / dot(cone.dimension, u, u);
    return true;
  }

  /** Sets p to a move of the probe's length that keeps to the bounds. */
  private *aim(u: Float64Array, sign: number): Work<boolean> {
    const { cone, p } = this;
    cone.expand(u, sign, p);
    const length = cone.lengthOf(p);
    if (!(length > 0)) return false;
    scale(p.length, this.length / length, p);
    const part = cone.longestStep(p);
    if (part < PROBER_LEAST_PART) return this.bendsLeft-- > 0 && (yield* cone.project(p));
    if (part < 1) scale(p.length, part, p);
    return true;
  }

  /** Sets y to the change in the Lagrangian's gradient, and returns pᵀy. */
  private difference({ kind }: Goal, point: Point): number {
    const { form, iterate, cone, y, p } = this;
    gradientChange(form, iterate.point, point, kind === "objective" ? 1 : 0, cone.pi, y);
    return dot(form.n, p, y);
  }
}
