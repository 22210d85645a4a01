import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import { copy } from "../linalg/vector.js";
import type { Iterate } from "../termination/iterate.js";
import { sumOfViolations } from "../termination/second-look/walk.js";
import type { Termination } from "../termination/termination.js";
import type { FirstPoint } from "./first-point.js";
import type { LineSearch } from "./line-search.js";
import type { MajorLog } from "./major-log.js";
import type { ProgressMonitor } from "./progress-monitor.js";
import type { Restoration } from "./restoration.js";

/** How far to move off a minimum of the violations, relative to x, each time before believing it. */
const PERTURBATIONS = [1e-2, 0.3];
/** Hessian resets to try before a real gain is needed to earn more. */
const MAX_RESETS = 2;

/** Why the iterations cannot go on as they are. */
export type Trouble =
  /** The first-order tests hold. */
  | "stationary"
  /** The search failed, or has long gained nothing. */
  | "no descent"
  /** The objective is huge at a feasible point. */
  | "diverging"
  /** Elastic mode trades the rows for the objective, and its weight can still rise. */
  | "weight too low"
  /** The method's own steps will not reach the rows, or its verdict needs a point on them. */
  | "off the rows"
  /** No step lowers the sum of the violations. */
  | "restoration stalled";

export type Remedy =
  | "central differences"
  | "finer differences"
  | "measure noise"
  | "second look"
  | "follow the ray"
  | "reset Hessian"
  | "raise weight"
  | "restore feasibility"
  | "perturb"
  | "go back";

/** The transitions: each trouble takes the first of its remedies that applies, or else ends the run. */
export const REMEDIES: Readonly<Record<Trouble, readonly Remedy[]>> = {
  stationary: ["central differences", "second look"],
  "no descent": [
    "central differences",
    "second look",
    "reset Hessian",
    "restore feasibility",
    "measure noise",
    "finer differences",
  ],
  diverging: ["follow the ray"],
  "weight too low": ["raise weight"],
  "off the rows": ["restore feasibility"],
  "restoration stalled": [
    "central differences",
    "second look",
    "measure noise",
    "finer differences",
    "perturb",
    "go back",
  ],
};

/** What recovery needs of a run. */
export interface RecoveryParts {
  readonly iterate: Iterate;
  readonly evaluator: Evaluator;
  readonly termination: Termination;
  readonly firstPoint: FirstPoint;
  readonly search: Pick<LineSearch, "last">;
  readonly monitor: ProgressMonitor;
  readonly log: MajorLog;
  /** Most runs never need it, so it is made on first use. */
  readonly restoration: Restoration;
}

/**
 * The state machine that gets a run out of trouble. It carries out the remedies that are the same
 * for every method, and names the one that it chose, so that the method can do its own share: it is
 * the method that holds the Hessian, the elastic weight and the merit function.
 */
export class Recovery {
  /** The resets since the monitor last counted a real gain, and its count then. */
  private resets = 0;
  private gainsAtReset = 0;
  private perturbations = 0;
  /** Where restoration tries again before it gives up: the last feasible iterate, or else the first. */
  private readonly anchor: Float64Array;
  private hasBeenFeasible = false;
  private returns = 0;
  /** The sum of violations where it first stalled. */
  private firstStall = NaN;

  constructor(
    private readonly form: StandardForm,
    private readonly parts: RecoveryParts,
    arena: Arena,
  ) {
    this.anchor = arena.floats(form.nonlinearRows > 0 ? form.n : 0);
  }

  /** At the first point of a run. */
  restart(): void {
    const { point, measures } = this.parts.iterate;
    this.resets = this.perturbations = this.returns = 0;
    this.hasBeenFeasible = measures.isFeasible;
    copy(this.anchor.length, point.values, this.anchor);
  }

  /** Remembers the iterate if it is feasible. */
  noteIterate(): void {
    const { point, measures } = this.parts.iterate;
    if (!measures.isFeasible) return;
    this.hasBeenFeasible = true;
    copy(this.anchor.length, point.values, this.anchor);
  }

  /** Moves the iterate to these variables, unless the functions are undefined there. */
  *revisit(x: Float64Array): Work<void> {
    const { iterate, firstPoint } = this.parts;
    yield* firstPoint.revisit(iterate.point, x);
    iterate.moveTo(iterate.point);
  }

  /** The remedy that was taken, or the end of the run. */
  *from(trouble: Trouble, isAtSuperbasicsLimit = false): Work<Remedy | Exit> {
    const { termination, search, monitor, iterate } = this.parts;
    const isRestoring = trouble === "restoration stalled";
    const isAtEdge = isRestoring
      ? this.parts.restoration.isAtEdgeOfDomain
      : search.last.wasUndefined;
    if (trouble === "no descent") monitor.clearStall();
    if (isRestoring) this.parts.restoration.restart();
    for (const remedy of REMEDIES[trouble]) {
      if (remedy === "second look" && isAtSuperbasicsLimit && trouble === "no descent") continue;
      const result = yield* this.attempt(remedy, trouble);
      if (result) return result === true ? remedy : result;
    }
    if (!isRestoring) return termination.onNoDescent(isAtEdge, isAtSuperbasicsLimit);
    const exit = termination.onStalledRestoration(isAtEdge, this.hasBeenFeasible);
    if (exit.reason === "infeasible-nonlinear")
      iterate.measures.adoptMultipliers(
        yield* this.parts.restoration.priceViolations(iterate.point),
      );
    return exit;
  }

  /** The restoration phase: major iterations that seek nothing but a violation within `tolerance`. */
  *restore(tolerance?: number): Work<Exit | undefined> {
    const { iterate, termination, log } = this.parts;
    const { measures } = iterate;
    while (!(tolerance === undefined ? measures.isFeasible : measures.feasibility <= tolerance)) {
      yield log.line(iterate, iterate.point.objective, 0, "i", 1);
      const limit = termination.judgeMajorCount();
      if (limit) return limit;
      iterate.major++;
      const exit = yield* this.restorationStep();
      if (exit) return exit;
    }
    return undefined;
  }

  /** Lowers the violations, or says how the run ends if nothing will. */
  *restorationStep(): Work<Exit | undefined> {
    const { iterate, termination, search } = this.parts;
    const next = yield* this.parts.restoration.step(iterate.point);
    iterate.step = next && next !== iterate.point ? search.last.step : 0;
    if (next) iterate.moveTo(next);
    this.noteIterate();
    const limit = termination.judgeMinorCount();
    if (limit || next) return limit;
    const result = yield* this.from("restoration stalled");
    return typeof result === "string" ? undefined : result;
  }

  /** True if the remedy was taken and the run goes on, and nothing if it does not apply. */
  private *attempt(remedy: Remedy, trouble: Trouble): Work<boolean | Exit | undefined> {
    const { iterate, evaluator, termination } = this.parts;
    switch (remedy) {
      case "central differences":
        return (
          evaluator.isRough &&
          this.dependsOnGradients(trouble) &&
          (yield* evaluator.sharpen(iterate.point))
        );
      case "finer differences":
        return yield* evaluator.sharpen(iterate.point);
      case "measure noise":
        return yield* evaluator.adaptToNoise(iterate.point);
      case "second look":
        return yield* this.look(trouble);
      case "follow the ray":
        return (yield* termination.judgeRay()) ?? true;
      case "reset Hessian":
        return this.countReset();
      case "raise weight":
        return true;
      case "restore feasibility":
        return !iterate.measures.isFeasible && ((yield* this.restore()) ?? true);
      case "perturb":
        return yield* this.perturb();
      case "go back":
        return yield* this.goBack();
    }
  }

  private dependsOnGradients(trouble: Trouble): boolean {
    return trouble !== "stationary" || this.parts.iterate.measures.needsOptimality;
  }

  /** A better point counts as a major iteration. */
  private *look(trouble: Trouble): Work<boolean | Exit | undefined> {
    const { iterate, termination, monitor } = this.parts;
    const { isFeasible } = iterate.measures;
    let found: Point | Exit | undefined;
    if (trouble === "stationary") {
      found = yield* termination.confirm();
    } else if (trouble === "no descent") {
      if (isFeasible) found = yield* termination.confirmStalled();
    } else if (!isFeasible) {
      const pi = yield* this.parts.restoration.violationMultipliers(iterate.point);
      this.parts.restoration.restart();
      found = yield* termination.lookForLowerViolation(pi);
    }
    if (!(found instanceof Point)) return found;
    iterate.moveTo(found);
    monitor.clearStall();
    if (trouble !== "stationary") return true;
    iterate.major++;
    iterate.step = 1;
    return true;
  }

  /**
   * The method's own steps may have led to a local minimum of the violations that restoration would
   * avoid.
   */
  private *goBack(): Work<boolean> {
    const { form, anchor } = this;
    const { iterate } = this.parts;
    const sum = sumOfViolations(form, iterate.point);
    // If the second stall is worse than the first, the run ends at the first.
    const isWorse = this.returns === 1 && !this.hasBeenFeasible && sum > 1.001 * this.firstStall;
    if (form.nonlinearRows === 0 || iterate.measures.isFeasible || (this.returns > 0 && !isWorse))
      return false;
    const stall = iterate.point.values.slice(0, form.n);
    if (this.returns++ === 0) this.perturbations = 0;
    this.firstStall = sum;
    yield* this.revisit(anchor);
    if (!this.hasBeenFeasible) anchor.set(stall);
    return true;
  }

  private countReset(): boolean {
    const { gains } = this.parts.monitor;
    if (gains !== this.gainsAtReset) this.resets = 0;
    this.gainsAtReset = gains;
    return this.resets++ < MAX_RESETS;
  }

  /** The violations have kinks, which can hide a way down from a second look, so step aside. */
  private *perturb(): Work<boolean> {
    const { iterate, firstPoint } = this.parts;
    if (this.perturbations === PERTURBATIONS.length) return false;
    yield* firstPoint.perturb(iterate.point, PERTURBATIONS[this.perturbations++]);
    iterate.moveTo(iterate.point);
    return true;
  }
}
