import { Point } from "../evaluation/point.js";
import type { Arena } from "../linalg/arena.js";
import { axpy, fill, maxNorm } from "../linalg/vector.js";
import {
  setStepBounds,
  stepProgram,
  stepTolerance,
  violationLimit,
  worstViolation,
} from "../local/step.js";
import type { OptionValues } from "../options/values.js";
import type { Exit, Origin, Work } from "../problem/events.js";
import type { Host } from "../problem/notes.js";
import type { StandardForm } from "../problem/standard-form.js";
import type { Program } from "../qp/program.js";
import { exitFor, Outcome } from "../qp/progress.js";
import { ReducedGradientMethod } from "../reduced/method.js";
import { ProjectedLagrangian } from "./lagrangian.js";

const DEFAULT_MINOR_ITERATIONS = 40;
/** The linearization is not trusted to meet the rows by a move of more than this part of x. */
const TRUSTED_MOVE = 0.5;
/** What is left of the gap when a subproblem ends, under partial completion and at the most. */
const PARTIAL_COMPLETION = 0.1;
const PENALTY_FACTOR = 10;

/**
 * Murtagh and Saunders' MINOS. Each major iteration linearizes the nonlinear rows, and minimizes a
 * projected augmented Lagrangian on them by the reduced-gradient method. Where all rows are linear
 * the Lagrangian is just the objective, and a major iteration is only a run of minor ones.
 */
export class Minos extends ReducedGradientMethod {
  private readonly lagrangian: ProjectedLagrangian;
  /** Asks only for a point that meets the linearized rows. */
  private readonly program: Program;
  private spare: Point;
  /** The relative change in λ over the last major iteration. */
  private lambdaChange = Infinity;
  private firstPenalty = 0.0;
  /** How the last subproblem went: whether it moved, and what it gained, relatively. */
  private hasMoved = false;
  private gain = 0.0;

  constructor(form: StandardForm, options: OptionValues, host: Host, arena: Arena) {
    super(form, options, host, arena);
    const { evaluator, qp, subspace } = this;
    this.lagrangian = new ProjectedLagrangian(form, evaluator, qp.basis.x, subspace.p, arena);
    this.program = {
      ...stepProgram(form, undefined, options, arena),
      cost: arena.floats(form.n + form.m),
      steering: { cost: form.cost, weight: options.linearObjectiveWeight },
    };
    this.spare = new Point(form, arena);
  }

  *run(origin: Origin): Work<Exit> {
    const { qp, subspace, lagrangian, convergence, watchdog, evaluator } = this;
    let exit = yield* this.start(origin);
    while (!exit) {
      const { point } = this;
      const isConsistent = yield* this.linearize();
      subspace.reduce(point.gradient);
      convergence.measure(point, qp.multipliers);
      if (watchdog.needsBetterDerivatives && (yield* evaluator.sharpen(point))) continue;
      subspace.aim();
      yield this.report(
        point.objective,
        lagrangian.rho,
        subspace.metric.condition(),
        isConsistent ? "" : "i",
      );

      exit = this.testForExit(subspace.p, subspace.slope);
      if (exit) return exit;
      this.record.major++;

      const violation = worstViolation(this.form, point);
      if (!isConsistent || !convergence.needsOptimality || !(yield* this.enterSubproblem())) {
        exit = yield* this.restore();
        continue;
      }
      exit = (yield* this.solveSubproblem()) ?? (yield* this.leaveSubproblem(violation));
      if (!exit && (!this.hasMoved || watchdog.isIdle)) exit = yield* this.recover();
    }
    return exit;
  }

  protected override prepare(origin: Origin, isHot: boolean): void {
    super.prepare(origin, isHot);
    const { form, options, point, lagrangian } = this;
    const { n, nonlinearRows } = form;
    const size = Math.max(maxNorm(n, point.gradient), this.convergence.unit);
    // The guide's 100/m₁, brought to the objective's scale.
    this.firstPenalty =
      (size * 100) / (Math.max(nonlinearRows, 100) * (1 + maxNorm(n, point.values)));
    lagrangian.rho =
      options.lagrangian && nonlinearRows > 0 ? options.penaltyParameter * this.firstPenalty : 0;
    lagrangian.violationLimit = violationLimit(form, point, options);
    fill(nonlinearRows, 0, lagrangian.lambda);
    if (options.lagrangian && origin.multipliers)
      lagrangian.lambda.set(origin.multipliers.subarray(n, n + nonlinearRows));
    this.lambdaChange = Infinity;
  }

  /** Looks for a point on the linearized rows, from the last working set. False if none is near. */
  private *linearize(): Work<boolean> {
    const { form, qp, program, lagrangian, point } = this;
    program.feasibilityTolerance = stepTolerance(form, this.options);
    lagrangian.setBase(point);
    setStepBounds(form, lagrangian.base, program, qp.basis);
    const outcome = yield* qp.solve(program);
    this.subspace.follow();
    if (form.nonlinearRows === 0) return true;
    return (
      outcome === Outcome.Optimal && this.search.stepLimit(point, qp.basis.x, TRUSTED_MOVE) >= 1
    );
  }

  /** Moves to that point, unless the functions are undefined there or the rows get much worse. */
  private *enterSubproblem(): Work<boolean> {
    const { form, qp, spare, point, convergence } = this;
    const move = maxNorm(form.n, qp.basis.x);
    this.hasMoved = !convergence.isFeasible || move > this.options.minorFeasibilityTolerance;
    if (move === 0) return true;
    if (!(yield* this.lagrangian.reach(spare, 1, 0))) return false;
    if (!convergence.isFeasible && worstViolation(form, spare) > 2 * worstViolation(form, point))
      return false;
    return yield* this.adoptSpare();
  }

  /** Minor iterations: the reduced-gradient method on the linearized rows. */
  private *solveSubproblem(): Work<Exit | undefined> {
    const { qp, subspace, lagrangian, search, options, convergence } = this;
    const { basis, progress } = qp;
    const tolerance = this.subproblemTolerance();
    const magnitude = lagrangian.magnitude(this.point);
    const noise = options.functionPrecision * (magnitude + 1e-6 * convergence.unit);
    const firstValue = lagrangian.evaluate(this.point, 0);
    let value = firstValue;
    let norm = subspace.reduce(lagrangian.gradient);
    let isStalled = false;

    const limit = Math.max(1, options.minorIterationsLimit ?? DEFAULT_MINOR_ITERATIONS);
    for (let searches = 0; searches < limit && !lagrangian.strayed;) {
      const least = isStalled ? tolerance : Math.max(tolerance, norm / options.subspaceTolerance);
      const count = subspace.count;
      subspace.price(least, options.multiplePrice);
      if (subspace.count === count && (isStalled || norm <= tolerance)) break;
      if (progress.exhausted) return exitFor(Outcome.IterationLimit, progress, options);
      subspace.aim();

      const { p, slope, longest, blocker, side } = subspace;
      let step = longest;
      let isBlocked = this.isDegenerate();
      if (!isBlocked) {
        const first = this.firstStep(options.minorDamping);
        if (first === Infinity)
          return convergence.isFeasible ? { reason: "unbounded-ray" } : undefined;
        const next = yield* search.run(this.point, lagrangian, {
          value,
          slope,
          p,
          first,
          longest,
          noise,
        });
        searches++;
        isStalled = !next;
        if (!next) continue;
        ({ step, isAtEnd: isBlocked } = search);
        this.point = next;
        this.hasMoved = true;
        this.record.step = step;
      }
      axpy(basis.size, step, p, basis.x);
      value = lagrangian.evaluate(this.point, 0);
      norm = subspace.reduce(lagrangian.gradient);
      progress.record(step, -1, 0);
      if (!this.isDegenerate()) subspace.learn(step);
      if (isBlocked) {
        if (!subspace.fix(blocker, side)) break;
        norm = subspace.reduce(lagrangian.gradient);
      }
      yield progress;
      if (value * Math.abs(this.form.objectiveScale) < -options.unboundedObjective) break;
    }
    this.gain = (firstValue - value) / magnitude;
    return this.gain > 1e-8 ? this.testStepSize(maxNorm(this.form.n, basis.x)) : undefined;
  }

  private subproblemTolerance(): number {
    const { options, convergence } = this;
    const isConverging =
      convergence.feasibility <= 100 * options.majorFeasibilityTolerance &&
      this.lambdaChange <= 0.1;
    const partial = PARTIAL_COMPLETION * convergence.gap;
    if (options.completion === "partial" && !isConverging) return partial;
    return Math.min(partial, 0.3 * options.majorOptimalityTolerance * convergence.gradientSize);
  }

  /** Damps the changes in x and λ, and adapts ρ to what the subproblem did to the violation. */
  private *leaveSubproblem(violationBefore: number): Work<undefined> {
    const { form, qp, lagrangian, options, spare } = this;
    const { n, nonlinearRows, nonlinearVariables } = form;
    const { lambda, base } = lagrangian;
    if (nonlinearRows > 0) {
      const reach = options.majorDamping * (1 + maxNorm(nonlinearVariables, base.values));
      const sigma = Math.min(1, reach / maxNorm(nonlinearVariables, qp.basis.x));
      if (sigma < 1 && (yield* lagrangian.reach(spare, sigma, 0))) yield* this.adoptSpare();
      this.record.step = sigma;

      const pi = qp.multipliers.subarray(n, n + nonlinearRows);
      const change = pi.reduce(
        (largest, value, i) => Math.max(largest, Math.abs(value - lambda[i])),
        0,
      );
      const size =
        maxNorm(nonlinearRows, lambda) +
        Math.max(maxNorm(n, this.point.gradient), this.convergence.unit);
      const part = options.lagrangian ? Math.min(sigma, (options.majorDamping * size) / change) : 0;
      for (let i = 0; i < nonlinearRows; i++) lambda[i] += part * (pi[i] - lambda[i]);
      this.lambdaChange = change / size;
    }
    this.observe();
    this.watchdog.noteGain(this.gain);
    if (nonlinearRows > 0 && options.lagrangian) this.adaptPenalty(violationBefore);
    return undefined;
  }

  private adaptPenalty(violationBefore: number): void {
    const { form, lagrangian, options, convergence, point } = this;
    const radius = options.radiusOfConvergence;
    const violation = worstViolation(form, point);
    const isDiverging = violation > 0.5 * violationBefore && convergence.feasibility > radius;
    if (lagrangian.strayed || isDiverging) {
      lagrangian.rho = Math.max(PENALTY_FACTOR * lagrangian.rho, this.firstPenalty);
    } else if (convergence.feasibility <= radius && this.lambdaChange <= radius) {
      lagrangian.rho /= PENALTY_FACTOR;
    }
  }

  private *adoptSpare(): Work<boolean> {
    const { spare } = this;
    if (!spare.hasDerivatives && !(yield* this.evaluator.differentiate(spare))) return false;
    this.spare = this.point;
    this.point = spare;
    return true;
  }
}
