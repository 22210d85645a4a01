import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Iterate } from "../termination/iterate.js";
import type { Termination } from "../termination/termination.js";
import { type FirstPoint, PERTURBATIONS } from "./first-point.js";
import type { LineSearch } from "./line-search.js";
import type { MajorLog } from "./major-log.js";
import type { ProgressMonitor } from "./progress-monitor.js";
import type { Restoration } from "./restoration.js";

/** Hessian resets to try before a real gain is needed to earn more. */
const MAX_RESETS = 2;

/** Why the iterations cannot go on as they are. */
export type Trouble =
  /** The search failed, or has long gained nothing. */
  | "no descent"
  /** The point solves the elastic problem (12), but violates the rows, and the weight can rise. */
  | "elastic minimum"
  /** The method's own steps will not reach the rows, or its verdict needs a point on them. */
  | "off the rows"
  /** No step lowers the sum of the violations. */
  | "restoration stalled";

export type Remedy =
  | "central differences"
  | "finer differences"
  | "accept"
  | "accept within rounding"
  | "reset Hessian"
  | "raise weight"
  | "restore feasibility"
  | "perturb";

/** The transitions: each trouble takes the first of its remedies that applies, or else ends the run. */
export const REMEDIES: Readonly<Record<Trouble, readonly Remedy[]>> = {
  "no descent": [
    "central differences",
    "accept",
    "reset Hessian",
    "restore feasibility",
    "accept within rounding",
    "finer differences",
  ],
  "elastic minimum": ["raise weight"],
  "off the rows": ["restore feasibility"],
  "restoration stalled": ["finer differences", "perturb"],
};

/** What recovery needs of a run. */
export interface RecoveryParts {
  readonly iterate: Iterate;
  readonly evaluator: Pick<Evaluator, "isRough" | "sharpen">;
  readonly termination: Termination;
  readonly firstPoint: Pick<FirstPoint, "perturb">;
  readonly search: Pick<LineSearch, "last">;
  readonly monitor: ProgressMonitor;
  readonly log: MajorLog;
  /** Most runs never need it, so it is made on first use. */
  restoration(): Restoration;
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

  constructor(private readonly parts: RecoveryParts) {}

  restart(): void {
    this.resets = this.perturbations = 0;
  }

  /** The remedy that was taken, or the end of the run. */
  *from(trouble: Trouble, isAtSuperbasicsLimit = false): Work<Remedy | Exit> {
    const { termination, search, monitor, iterate, restoration } = this.parts;
    const isRestoring = trouble === "restoration stalled";
    const isAtEdge = isRestoring ? restoration().isAtEdgeOfDomain : search.last.wasUndefined;
    if (trouble === "no descent") monitor.clearStall();
    if (isRestoring) restoration().restart();
    for (const remedy of REMEDIES[trouble]) {
      const result = yield* this.attempt(remedy);
      if (result) return result === true ? remedy : result;
    }
    if (!isRestoring) return termination.onNoDescent(isAtEdge, isAtSuperbasicsLimit);
    const exit = termination.onStalledRestoration(isAtEdge);
    if (exit.reason === "infeasible-nonlinear")
      iterate.measures.adoptMultipliers(yield* restoration().priceViolations(iterate.point));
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
    const { iterate, termination, search, restoration } = this.parts;
    const next = yield* restoration().step(iterate.point);
    iterate.step = next && next !== iterate.point ? search.last.step : 0;
    if (next) iterate.moveTo(next);
    const limit = termination.judgeMinorCount();
    if (limit || next) return limit;
    const result = yield* this.from("restoration stalled");
    return typeof result === "string" ? undefined : result;
  }

  /** True if the remedy was taken and the run goes on, and nothing if it does not apply. */
  private *attempt(remedy: Remedy): Work<boolean | Exit | undefined> {
    const { iterate, evaluator, termination } = this.parts;
    switch (remedy) {
      case "central differences":
        return evaluator.isRough && (yield* evaluator.sharpen(iterate.point));
      case "finer differences":
        return yield* evaluator.sharpen(iterate.point);
      case "accept":
        return termination.judgeStationary();
      case "accept within rounding":
        return termination.judgeWithinRounding();
      case "reset Hessian":
        return this.countReset();
      case "raise weight":
        return true;
      case "restore feasibility":
        return !iterate.measures.isFeasible && ((yield* this.restore()) ?? true);
      case "perturb":
        return yield* this.perturb();
    }
  }

  private countReset(): boolean {
    const { gains } = this.parts.monitor;
    if (gains !== this.gainsAtReset) this.resets = 0;
    this.gainsAtReset = gains;
    return this.resets++ < MAX_RESETS;
  }

  /** The violations may have a saddle or a maximum here rather than a minimum, so step aside. */
  private *perturb(): Work<boolean> {
    const { iterate, firstPoint } = this.parts;
    if (this.perturbations === PERTURBATIONS.length) return false;
    yield* firstPoint.perturb(iterate.point, PERTURBATIONS[this.perturbations++]);
    iterate.moveTo(iterate.point);
    return true;
  }
}
