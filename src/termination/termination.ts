import type { Exit, Origin } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import type { OptionValues } from "../options/values.js";
import { Outcome } from "../qp/progress.js";
import type { QpSolver } from "../qp/solver.js";
import type { Iterate } from "./iterate.js";
import { OptimalityTest } from "./optimality-test.js";
import { verdictOnProgram } from "./verdicts.js";

/** Forward differences give way to central ones once the gap is this small. */
const NEAR_SOLUTION = 1e-4;
/** An end within this multiple of the optimality tolerance is inaccurate rather than a failure. */
const NEAR_MISS = 100;
/** Under a limit on superbasics, a step that promises less than this, relatively, is the last. */
const EXHAUSTED_GAIN = 1e-10;

const OPTIMAL: Exit = { reason: "optimal" };

/** Issues the verdicts of a local method on its iterate. `undefined` means that the run goes on. */
export class Termination {
  private readonly test: OptimalityTest;
  private isWarm = false;

  constructor(
    private readonly form: StandardForm,
    private readonly iterate: Iterate,
    private readonly qp: QpSolver,
    private readonly options: OptionValues,
  ) {
    this.test = new OptimalityTest(form.n, iterate.measures, options);
  }

  /** Whether the error of forward differences could now decide the verdict. */
  get needsAccurateGradients(): boolean {
    const { needsOptimality, isFeasible, relativeGap } = this.iterate.measures;
    return needsOptimality && isFeasible && relativeGap < NEAR_SOLUTION;
  }

  /** Begins a run at the first point, which may be optimal with the multipliers that came with it. */
  judgeStart({ warm, multipliers }: Origin, isHot: boolean): Exit | undefined {
    const { point, measures } = this.iterate;
    this.isWarm = warm;
    this.test.restart(point, isHot);
    if (!warm || !multipliers) return undefined;
    measures.measure(point, multipliers.subarray(this.form.n));
    return this.test.confirmsStart(point) ? OPTIMAL : undefined;
  }

  /** Once in each major iteration. `slope` is that of the step that the method would take next. */
  judge(slope: number): Exit | undefined {
    const { point, measures, major } = this.iterate;
    const isConfirmed = this.isWarm && major === 0 && this.test.confirmsStart(point);
    if (isConfirmed || this.test.isOptimal(point, slope)) return OPTIMAL;
    if (!measures.isUnbounded(point.objective)) return this.judgeMajorCount();
    return { reason: "unbounded-objective", limit: this.options.unboundedObjective };
  }

  /** Other outcomes give a step, or trouble that may have a remedy. */
  judgeSubproblem(outcome: Outcome): Exit | undefined {
    const isFinal = outcome === Outcome.IterationLimit || outcome === Outcome.Unbounded;
    return isFinal ? this.onSubproblem(outcome) : undefined;
  }

  judgeMajorCount(): Exit | undefined {
    const { n, m } = this.form;
    const limit = this.options.majorIterationsLimit ?? Math.max(10_000, 3 * Math.max(n, m));
    return this.iterate.major >= limit ? { reason: "major-limit", limit } : undefined;
  }

  judgeMinorCount(): Exit | undefined {
    return this.qp.progress.exhausted ? this.onSubproblem(Outcome.IterationLimit) : undefined;
  }

  /** `distance` is how far a step that made a real gain moved x. */
  judgeDistance(distance: number): Exit | undefined {
    const limit = this.options.unboundedStepSize ?? this.options.infiniteBound;
    return distance <= limit ? undefined : { reason: "unbounded-step", limit };
  }

  /** Ends the run once all that the allowed superbasics can gain has been gained. */
  judgeSuperbasics(outcome: Outcome, slope: number): Exit | undefined {
    const { point, measures } = this.iterate;
    const isExhausted = -slope <= EXHAUSTED_GAIN * (measures.unit + Math.abs(point.objective));
    const isOver = outcome === Outcome.SuperbasicsLimit && isExhausted;
    return isOver ? this.onSubproblem(outcome) : undefined;
  }

  /** For a point from which no step goes downhill: E04VHF's tests will do. */
  judgeStationary(): Exit | undefined {
    return this.iterate.measures.isAcceptable ? OPTIMAL : undefined;
  }

  /** The same once a new Hessian has failed too, so that rounding may be allowed for. */
  judgeWithinRounding(): Exit | undefined {
    return this.test.finalGap(this.iterate.point) <= 1 ? OPTIMAL : undefined;
  }

  onSubproblem(outcome: Outcome): Exit {
    return verdictOnProgram(outcome, this.qp, this.options);
  }

  /** No remedy is left at a feasible point. */
  onNoDescent(isAtEdgeOfDomain: boolean, isAtSuperbasicsLimit: boolean): Exit {
    if (this.test.finalGap(this.iterate.point) <= NEAR_MISS) return { reason: "inaccurate" };
    if (isAtEdgeOfDomain) return { reason: "undefined-region" };
    if (isAtSuperbasicsLimit) return this.onSubproblem(Outcome.SuperbasicsLimit);
    return { reason: "no-progress" };
  }

  /** Nothing lowers the violations any more. */
  onStalledRestoration(isAtEdgeOfDomain: boolean): Exit {
    if (isAtEdgeOfDomain) return { reason: "undefined-region" };
    return { reason: this.iterate.measures.isFeasible ? "no-progress" : "infeasible-nonlinear" };
  }

  /** GRG2's stop, after the objective has all but ceased to change. */
  onSmallChanges(): Exit {
    const limit = this.options.objectiveChangeTolerance;
    return this.judgeStationary() ?? { reason: "small-change", limit };
  }

  /** An objective that falls without end proves nothing until the rows hold. */
  needsFeasiblePoint({ reason }: Exit): boolean {
    return reason.startsWith("unbounded") && !this.iterate.measures.isFeasible;
  }
}
