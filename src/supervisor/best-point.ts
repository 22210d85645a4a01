import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Standing } from "../globalization/method.js";
import type { Arena } from "../linalg/arena.js";
import type { Context } from "../termination/context.js";
import type { Iterate } from "../termination/iterate.js";
import { sumOfViolations } from "../termination/second-look/walk.js";
import { CLEARLY } from "./tuning.js";

/** What points are compared by. */
export interface Rank {
  readonly isFeasible: boolean;
  /** The sum of the violations, in the user's units. */
  readonly violation: number;
  readonly objective: number;
  /** How much lower the objective of a feasible point near by may be, by the tolerances alone. */
  readonly slack: number;
}

export function rankOf({ form, options, history }: Context, { point, measures }: Iterate): Rank {
  const { n, m, scales } = form;
  const { objective } = point;
  let price = 0;
  for (let j = n; j < n + m; j++)
    price +=
      Math.min(Math.abs(measures.multipliers[j] || 0), measures.moderateMultiplier) / scales[j];
  return {
    isFeasible: measures.isFeasible,
    violation: sumOfViolations(form, point),
    objective,
    slack:
      CLEARLY * (history.unit + Math.abs(objective)) + price * options.majorFeasibilityTolerance,
  };
}

/** Feasibility comes first. */
export function isClearlyBetter(a: Rank, b: Rank): boolean {
  if (a.isFeasible !== b.isFeasible) return a.isFeasible;
  return a.isFeasible
    ? a.objective < b.objective - b.slack
    : a.violation < (1 - CLEARLY) * b.violation;
}

/** Better, and at no cost in the objective. A run that is cut short may have been on its way to the rows. */
export function dominates(a: Rank, b: Rank): boolean {
  return isClearlyBetter(a, b) && a.objective <= b.objective;
}

/** A copy of the best iterate that a run has passed, whichever method found it. */
export class BestPoint implements Standing, Rank {
  readonly point: Point;
  readonly multipliers: Float64Array;
  isFeasible = false;
  violation = Infinity;
  objective = Infinity;
  readonly slack = 0;

  constructor(
    private readonly form: StandardForm,
    arena: Arena,
  ) {
    this.point = new Point(form, arena);
    this.multipliers = arena.floats(form.n + form.m);
  }

  consider({ point, measures }: Iterate): void {
    if (this.isFeasible && !(measures.isFeasible && point.objective <= this.objective)) return;
    const violation = sumOfViolations(this.form, point);
    if (!measures.isFeasible && !(violation <= this.violation)) return;
    this.isFeasible = measures.isFeasible;
    this.violation = violation;
    this.objective = point.objective;
    this.point.copyFrom(point);
    this.multipliers.set(measures.multipliers);
  }
}
