import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import { Point } from "../core/point.js";
import type { HessianModel } from "../hessian/model.js";
import type { QpSolver } from "../qp/solver.js";
import { Confirmation } from "../termination/confirmation.js";
import type { Context } from "../termination/context.js";
import type { Iterate } from "../termination/iterate.js";
import type { Termination, Trouble } from "../termination/termination.js";
import { FirstPoint } from "./first-point.js";
import type { LineSearch } from "./line-search.js";
import type { MajorLog } from "./major-log.js";
import type { ProgressMonitor } from "./progress-monitor.js";
import { Restoration } from "./restoration.js";
import { MAX_RESETS, PERTURBATIONS } from "./tuning.js";

export type Remedy =
  | "central differences"
  | "finer differences"
  | "measure noise"
  | "second look"
  | "follow the ray"
  | "reset Hessian"
  | "raise weight"
  | "restore feasibility"
  | "sample gradients"
  | "perturb";

/** The transitions: each trouble takes the first of its remedies that applies, or else ends the run. */
export const REMEDIES: Readonly<Record<Trouble, readonly Remedy[]>> = {
  stationary: ["central differences", "second look"],
  "no descent": [
    "central differences",
    "second look",
    "reset Hessian",
    "restore feasibility",
    "measure noise",
    "sample gradients",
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
  ],
};

/** The parts of one method that recovery works with. */
export interface RecoveryParts {
  readonly iterate: Iterate;
  readonly termination: Termination;
  readonly qp: QpSolver;
  readonly search: LineSearch;
  readonly monitor: ProgressMonitor;
  readonly log: MajorLog;
  /** The method's model, which may be able to give a second look its curvature. */
  readonly hessian?: HessianModel;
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
  private readonly confirmation: Confirmation;
  private restorer: Restoration | undefined = undefined;

  constructor(
    private readonly context: Context,
    private readonly parts: RecoveryParts,
  ) {
    const { iterate, termination, qp, hessian } = parts;
    this.confirmation = new Confirmation(context, iterate, termination, qp, hessian);
  }

  /** Most runs never need it, so it is made on first use. */
  get restoration(): Restoration {
    const { form, options, arena } = this.context;
    return (this.restorer ??= new Restoration(
      form,
      this.parts.qp,
      this.parts.search,
      options,
      arena,
    ));
  }

  /** The remedy that was taken, or the end of the run. */
  *from(trouble: Trouble, isAtSuperbasicsLimit = false): Work<Remedy | Exit> {
    const { termination, search, monitor, iterate } = this.parts;
    const isRestoring = trouble === "restoration stalled";
    const isAtEdge = isRestoring ? this.restoration.isAtEdgeOfDomain : search.last.wasUndefined;
    if (trouble === "no descent") monitor.clearStall();
    if (isRestoring) this.restoration.restart();
    for (const remedy of REMEDIES[trouble]) {
      const isLook = remedy === "second look" || remedy === "sample gradients";
      if (isLook && isAtSuperbasicsLimit && trouble === "no descent") continue;
      const result = yield* this.attempt(remedy, trouble);
      if (result) return result === true ? remedy : result;
    }
    if (!isRestoring) return termination.onNoDescent(isAtEdge, isAtSuperbasicsLimit);
    const exit = termination.onStalledRestoration(isAtEdge);
    if (exit.reason === "infeasible-nonlinear")
      iterate.measures.adoptMultipliers(yield* this.restoration.priceViolations(iterate.point));
    return exit;
  }

  /** The restoration phase: major iterations that seek nothing but a violation within `tolerance`. */
  *restore(tolerance?: number): Work<Exit | undefined> {
    const { iterate, termination, log } = this.parts;
    const { measures } = iterate;
    while (!(tolerance === undefined ? measures.isFeasible : measures.feasibility <= tolerance)) {
      yield log.line(iterate.point.objective, 0, "i", 1);
      const limit = termination.judgeMajorCount();
      if (limit) return limit;
      iterate.advance(0);
      const exit = yield* this.restorationStep();
      if (exit) return exit;
    }
    return undefined;
  }

  /** Lowers the violations, or says how the run ends if nothing will. */
  *restorationStep(): Work<Exit | undefined> {
    const { iterate, termination, search } = this.parts;
    const next = yield* this.restoration.step(iterate.point);
    iterate.step = next && next !== iterate.point ? search.last.step : 0;
    if (next) iterate.moveTo(next);

    const limit = termination.judgeMinorCount();
    if (limit || next) return limit;
    const result = yield* this.from("restoration stalled");
    return typeof result === "string" ? undefined : result;
  }

  /** True if the remedy was taken and the run goes on, and nothing if it does not apply. */
  private *attempt(remedy: Remedy, trouble: Trouble): Work<boolean | Exit | undefined> {
    const { iterate, termination } = this.parts;
    const { evaluator } = this.context;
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
      case "sample gradients":
        return yield* this.confirmation.ofRough();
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
    }
  }

  private dependsOnGradients(trouble: Trouble): boolean {
    return trouble !== "stationary" || this.parts.iterate.measures.needsOptimality;
  }

  /** A better point counts as a major iteration. */
  private *look(trouble: Trouble): Work<boolean | Exit | undefined> {
    const { confirmation } = this;
    const { iterate, monitor } = this.parts;
    const { isFeasible } = iterate.measures;
    let found: Point | Exit | undefined;
    if (trouble === "stationary") {
      found = yield* confirmation.ofStationary();
    } else if (trouble === "no descent") {
      if (isFeasible) found = yield* confirmation.ofStalled();
    } else if (!isFeasible) {
      const pi = yield* this.restoration.violationMultipliers(iterate.point);
      this.restoration.restart();
      found = yield* confirmation.lookForLowerViolation(pi);
    }
    if (!(found instanceof Point)) return found;
    iterate.moveTo(found);
    monitor.clearStall();
    if (trouble === "stationary") iterate.advance(1);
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
    const { iterate, monitor } = this.parts;
    if (this.perturbations === PERTURBATIONS.length) return false;
    const distance = PERTURBATIONS[this.perturbations++];
    const near = yield* new FirstPoint(this.context).beside(iterate.point, distance);
    if (near) iterate.moveTo(near);
    monitor.forgetIterates();
    return true;
  }
}
