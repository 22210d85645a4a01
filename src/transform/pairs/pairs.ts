import { startAt, toAnswer } from "../../core/answer.js";
import type { Work } from "../../core/events.js";
import { type Exit, type Solution, State } from "../../core/method.js";
import { meetsLinearRows } from "../../core/placement.js";
import { plainProblem } from "../../core/plain-problem.js";
import { Arena } from "../../linalg/arena.js";
import { Evaluator } from "../../evaluation/evaluator.js";
import { Point } from "../../core/point.js";
import type { Limits, PlainProblem } from "../../problem/plain-problem.js";
import type { Start } from "../../problem/result.js";
import type { Legacy } from "../../qp/inheritance.js";
import { endsRun, HotSolver, startOf, type Tally, toSolution, type Trial } from "../hot-solver.js";
import type { Build, Runner, Task } from "../task.js";
import { Penalty } from "./penalty.js";
import { Sides } from "./sides.js";
import { maxNorm } from "../../linalg/vector.js";
import {
  BIACTIVE,
  CLEAR,
  FEW_PAIRS,
  FIRST_WEIGHT,
  GAIN,
  LAST_WEIGHT,
  MOST_NODES,
  RUNAWAY,
  STAGE_ITERATIONS,
} from "../tuning.js";

/** A solve with each pair held on one side. */
interface Held {
  readonly trial: Trial;
  readonly limits: Limits;
}

/**
 * Solves a problem with complementary pairs. A penalty finds their sides, and a solve with each pair held on
 * its side is an ordinary one. Where two sides hold at once, a search over them finds a way down or shows
 * that there is none, as in Nurkanović and Leyffer's MPECopt.
 */
export class Pairs implements Runner {
  private readonly problem: PlainProblem;
  private readonly sides: Sides;
  private readonly tally: Tally = { major: 0, minor: 0 };
  private readonly solver: HotSolver;
  private penalty: Penalty | undefined = undefined;
  private readonly start: Start;
  /** The best point at which every pair holds, and the last of any kind. */
  private best: Held | undefined = undefined;
  private last: Trial | undefined = undefined;
  /** Set by a solve whose end is that of the run. */
  private end: Exit | undefined = undefined;

  constructor(
    private readonly task: Task,
    private readonly build: Build,
  ) {
    task.form.unscale();
    this.problem = plainProblem(task.form);
    this.sides = new Sides(this.problem);
    this.start = startOf(task);
    this.solver = new HotSolver(
      task,
      { ...this.problem, complementary: undefined },
      build,
      this.tally,
      task.inheritance.isVerified,
    );
    this.solver.showsIterations = true;
  }

  *run(): Work<Exit> {
    const { sides, task } = this;
    task.host.note({ kind: "scales" });
    yield* this.tryShortcut();
    if (!this.best && !this.end) yield* this.followPenalty();
    if (!this.best && !this.end && !this.last) yield* this.holdStart();
    let isProved = this.best
      ? false
      : yield* this.search(sides.all, this.last ? this.startAt(this.last) : this.start);
    // Programs cost no evaluations, so a few pairs are worth trying on all their sides.
    const isCheap =
      task.form.isProgram && sides.all.length <= FEW_PAIRS && !task.form.hasConstantObjective;
    for (let seen: Held | undefined; isCheap && this.best && this.best !== seen && !this.end;)
      yield* this.search(sides.all, this.startAt((seen = this.best).trial));
    for (let seen: Held | undefined; this.best && this.best !== seen && !this.end;) {
      const { trial } = (seen = this.best);
      const open = sides.near(trial.values, sides.all, BIACTIVE);
      isProved =
        this.isStronglyStationary(trial, open) || (yield* this.search(open, this.startAt(trial)));
    }
    if (this.end) return this.end;
    if (!this.best) return { reason: isProved ? "infeasible-pairs" : "no-progress" };
    return isProved ? this.best.trial.exit : { reason: "inaccurate" };
  }

  solution(): Solution {
    const { best, sides, problem } = this;
    const trial =
      best?.trial ??
      this.solver.standing ??
      this.fromPenalty(this.penalty?.solver.standing) ??
      this.last ??
      this.unsolved();
    const isRelaxed = this.end?.reason.startsWith("infeasible");
    const limits =
      best?.limits ??
      sides.limits(isRelaxed ? sides.all : sides.near(trial.values, sides.all)) ??
      problem;
    return toSolution(this.task.form, trial, limits, this.tally);
  }

  variables(): Float64Array {
    const x = this.solver.variables ?? this.penalty?.solver.variables;
    return x ? Float64Array.from(this.task.form.userIndex, (k) => x[k]) : this.solution().values;
  }

  legacy(): Legacy {
    return { isScaled: false, learnt: undefined, reducedHessian: this.best?.trial.reducedHessian };
  }

  /** An earlier answer shows the sides. So does the solution of a program without its pairs, if they hold there. */
  private *tryShortcut(): Work<void> {
    const { sides, task, start } = this;
    const { warm, isNear } = task.origin();
    if (!warm && !isNear && !task.form.isProgram) return;
    if (warm || isNear) return yield* this.holdStart();
    const trial = yield* this.solve(sides.all, start);
    if (trial && this.largestViolation(trial) <= CLEAR)
      yield* this.hold(trial.values, sides.all, this.startAt(trial));
  }

  /** The functions may be evaluated only on the linear rows. Off those, a nonlinear row counts as zero. */
  private *holdStart(): Work<void> {
    const { form, options, host, origin } = this.task;
    const arena = new Arena();
    const point = new Point(form, arena);
    point.values.set(origin().values);
    form.applyLinearPart(point.values);
    const isKnown = this.sides.rows.every((i) => form.rowOf[i] >= form.nonlinearRows);
    if (!isKnown && meetsLinearRows(form, point.values, options.minorFeasibilityTolerance)) {
      const evaluator = new Evaluator(form, options, host, arena);
      yield evaluator.ask(point);
      evaluator.receive(point);
    } else {
      point.values.fill(0, form.n, form.n + form.nonlinearRows);
    }
    yield* this.hold(this.unsolved(point.values).values, this.sides.all, this.start);
  }

  private *followPenalty(): Work<void> {
    const { sides, problem } = this;
    const penalty = (this.penalty = new Penalty(this.task, problem, sides, this.build, this.tally));
    penalty.solver.showsIterations = true;
    let { start } = this;
    const farthest = RUNAWAY * (1 + maxNorm(problem.n, this.unsolved().values));
    for (let rho = FIRST_WEIGHT; rho <= LAST_WEIGHT && !this.best && !this.end; rho *= 10) {
      const own = yield* penalty.solve(rho, start, {
        majorIterationsLimit: STAGE_ITERATIONS + problem.n,
      });
      const trial = (this.last = this.fromPenalty(own, rho) ?? own);
      const { reason } = own.exit;
      if (endsRun(own.exit) || reason === "undefined-start") this.end = own.exit;
      if (reason === "infeasible-nonlinear" && rho === FIRST_WEIGHT) this.end = own.exit;
      if (reason.startsWith("infeasible")) return;
      const hasRunAway =
        !(maxNorm(problem.n, trial.values) < farthest) && this.largestViolation(trial) > CLEAR;
      if (hasRunAway) this.last = undefined;
      if (reason.startsWith("unbounded") || reason === "valley" || hasRunAway || this.end) continue;
      start = startAt(own, penalty.solver.form.n);
      if (this.largestViolation(trial) > CLEAR) continue;
      yield* this.hold(trial.values, sides.all, this.startAt(trial));
      if (this.largestViolation(trial) <= BIACTIVE) return;
    }
  }

  /** Depth first, until it has a better point. Returns whether it has shown that these sides have none. */
  private *search(among: Uint8Array, start: Start): Work<boolean> {
    const { sides, best } = this;
    const open = [among];
    let isProved = true;
    for (let nodes = 0; open.length > 0; nodes++) {
      if (nodes === MOST_NODES || this.end || this.best !== best) return false;
      const allowed = open.pop() as Uint8Array;
      const trial = yield* this.solve(allowed, start);
      if (!trial || this.end) continue;
      const { reason } = trial.exit;
      if (reason.startsWith("infeasible") && !best) {
        if (nodes === 0) this.end = trial.exit;
        continue;
      }
      if (reason === "optimal" && !this.isBetter(trial)) continue;
      const k = sides.worst(trial.values, allowed);
      const holds = k < 0 || sides.violation(trial.values, k) <= BIACTIVE;
      if (holds || nodes === 0) yield* this.hold(trial.values, allowed, this.startAt(trial));
      if (k < 0) isProved &&= reason === "optimal";
      if (k < 0) continue;
      const nearest = sides.near(trial.values, allowed)[k];
      for (const side of [1, 2, 4]
        .filter((own) => own !== nearest && allowed[k] & own)
        .concat(nearest))
        open.push(allowed.map((own, pair) => (pair === k ? side : own)));
    }
    return isProved && this.best === best;
  }

  /** Solves with each pair on the side that is nearest to these values. */
  private *hold(values: Float64Array, among: Uint8Array, start: Start): Work<void> {
    const held = this.sides.near(values, among);
    const limits = this.sides.limits(held);
    const trial = yield* this.solve(held, start);
    if (!trial || !limits) return;
    const { reason } = trial.exit;
    if (reason.startsWith("unbounded")) [this.end, this.best] = [trial.exit, { trial, limits }];
    else if ((reason === "optimal" || reason === "inaccurate") && this.isBetter(trial))
      this.best = { trial, limits };
  }

  private *solve(sides: Uint8Array, start: Start): Work<Trial | undefined> {
    const limits = this.sides.limits(sides);
    if (!limits) return undefined;
    const trial = (this.last = yield* this.solver.solve(limits, start, {
      majorIterationsLimit: STAGE_ITERATIONS + this.problem.n,
    }));
    if (endsRun(trial.exit)) this.end = trial.exit;
    return trial;
  }

  /** Whether the multipliers have the signs of a minimum even with the biactive pairs relaxed. */
  private isStronglyStationary({ multipliers }: Trial, open: Uint8Array): boolean {
    const { n, maximize } = this.problem;
    const { rows, cols } = this.sides;
    const least = -this.task.options.majorOptimalityTolerance;
    return open.every((allowed, k) => {
      if (this.task.form.hasConstantObjective || (allowed & (allowed - 1)) === 0) return true;
      const sign = (allowed & 1 ? 1 : -1) * (maximize ? -1 : 1);
      return sign * multipliers[cols[k]] >= least && sign * multipliers[n + rows[k]] >= least;
    });
  }

  private isBetter({ cost }: Trial): boolean {
    const least = this.best?.trial.cost ?? Infinity;
    return least === Infinity || cost < least - GAIN * Math.max(1, Math.abs(least));
  }

  private largestViolation({ values }: Trial): number {
    return this.sides.rows.reduce(
      (largest, _, k) => Math.max(largest, this.sides.violation(values, k)),
      0,
    );
  }

  /** A point with no states of its own gives none. */
  private startAt(trial: Trial): Start {
    const start = startAt(trial, this.problem.n);
    return trial.jacobian === this.task.form.matrix.values
      ? { x: start.x, FMul: start.FMul }
      : start;
  }

  private fromPenalty(trial: Trial | undefined, rho = NaN): Trial | undefined {
    const { penalty, problem } = this;
    if (!trial || !penalty) return undefined;
    const own = this.unsolved();
    const first = penalty.solver.form.n;
    own.multipliers.set(trial.multipliers.subarray(first, first + problem.nF), problem.n);
    return {
      ...own,
      values: penalty.values(trial),
      exit: trial.exit,
      cost: trial.cost - (rho || 0) * penalty.size(trial),
    };
  }

  /** A point of the form, or else its start, with nothing known of it. */
  private unsolved(values = this.task.origin().values): Trial {
    const { form } = this.task;
    const states = new Int32Array(values.length).fill(State.Superbasic).fill(State.Basic, form.n);
    const jacobian = form.matrix.values;
    const answer = toAnswer(form, {
      values,
      objective: NaN,
      multipliers: values.map(() => 0),
      states,
      jacobian,
      ...this.tally,
    });
    return {
      ...answer,
      exit: { reason: "stopped" },
      isFeasible: false,
      cost: NaN,
      jacobian,
      jacobianError: undefined,
      reducedHessian: undefined,
    };
  }
}
