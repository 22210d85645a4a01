import type { Event, Work } from "../../core/events.js";
import { State } from "../../core/method.js";
import type { KktSystem } from "../../kkt/system.js";
import { clamp, dot, maxNorm, violation } from "../../linalg/vector.js";
import type { WorkingSet } from "../working-set.js";
import { InteriorPointMethod } from "./interior-point.js";
import { PrimalDualActiveSet } from "./primal-dual-active-set.js";
import { type ConvexProgram, PrimalDual } from "./primal-dual.js";
import {
  ACCURACIES,
  DIVERGENCE,
  KKT_SOLVER_MAX_ROUNDS,
  KKT_SOLVER_MAX_SETBACKS,
  MAX_IDLE_STEPS,
  MAX_INTERIOR_STEPS,
  POLISHING_ROUNDS,
  USABLE,
} from "../tuning.js";

export const enum KktEnd {
  Solved,
  /** The iterates left along a ray, so the program is unbounded unless it is infeasible. */
  Ray,
  /** The program may be infeasible, or only too hard for this method. */
  Failed,
  OutOfIterations,
}

/** Counts factorizations as minor iterations, and is the event that reports each. */
export type Counter = Event & {
  readonly exhausted: boolean;
  record(step: number): void;
};

/**
 * Solves convex programs at a cost that follows the nonzeros, however many variables are free. It
 * tries to correct the given working set, and finds one from the interior if that does not settle.
 */
export class KktSolver {
  private readonly point: PrimalDual;
  private readonly activeSet: PrimalDualActiveSet;
  private interior: InteriorPointMethod | undefined = undefined;
  private saved: Float64Array | undefined = undefined;

  constructor(
    private readonly set: WorkingSet,
    readonly system: KktSystem,
    private readonly counter: Counter,
  ) {
    this.point = new PrimalDual(set.matrix, set.x, set.multipliers);
    this.activeSet = new PrimalDualActiveSet(this.system, this.point, set);
  }

  *solve(program: ConvexProgram, mayBeInexact: boolean): Work<KktEnd> {
    const { point, set, counter } = this;
    const { state } = set;
    const { piece } = this.activeSet;
    set.dropBasis();
    set.setBounds(program);
    set.placeNonbasics();
    for (let j = 0; j < state.length; j++) {
      if (state[j] === State.Between) set.free(j);
      if (program.lower[j] === program.upper[j] && !(program.weights && piece[j]))
        set.restOnBound(j, 0);
      const bound = piece[j] < 0 ? program.lower[j] : program.upper[j];
      if (!program.weights || state[j] !== State.Superbasic || !Number.isFinite(bound))
        piece[j] = 0;
    }
    if (!(maxNorm(point.m, point.pi) < 1e20) || !mayBeInexact) point.pi.fill(0);
    if (yield* this.guess(program, KKT_SOLVER_MAX_ROUNDS, mayBeInexact)) return KktEnd.Solved;

    const interior = (this.interior ??= new InteriorPointMethod(this.system, point));
    const saved = (this.saved ??= new Float64Array(state.length + point.m));
    yield* interior.start(program, mayBeInexact);
    for (const accuracy of ACCURACIES) {
      const error = yield* this.descend(interior, program, accuracy);
      if (counter.exhausted) return KktEnd.OutOfIterations;
      if (!(error <= USABLE)) return this.abandon(program);
      point.save(saved);
      interior.finish(program, set, piece);
      if (yield* this.guess(program, POLISHING_ROUNDS, mayBeInexact)) return KktEnd.Solved;
      point.restore(saved);
      interior.evaluate(program);
      if (error > accuracy) break;
    }
    // The solution is degenerate, and the interior one must do.
    interior.finish(program, set, piece);
    return KktEnd.Solved;
  }

  /** For an LP, whose crossover is the simplex method's. False if it has not come near a solution. */
  *approach(program: ConvexProgram): Work<boolean> {
    const { set } = this;
    const interior = new InteriorPointMethod(this.system, this.point);
    set.dropBasis();
    set.setBounds(program);
    yield* interior.start(program, false);
    const isNear = (yield* this.descend(interior, program, ACCURACIES[1])) <= USABLE;
    if (isNear) interior.finish(program, set, this.activeSet.piece);
    return isNear;
  }

  private *guess(program: ConvexProgram, rounds: number, mayBeInexact: boolean): Work<boolean> {
    const { activeSet, counter } = this;
    let fewest = Infinity;
    for (
      let round = 0, setbacks = 0;
      round < rounds && setbacks <= KKT_SOLVER_MAX_SETBACKS;
      round++
    ) {
      if (counter.exhausted) break;
      const wrong = yield* activeSet.round(program, mayBeInexact);
      counter.record(1);
      yield counter;
      if (wrong === 0) return activeSet.isAccurate;
      if (wrong >= fewest) setbacks++;
      fewest = Math.min(fewest, wrong);
    }
    return false;
  }

  /** Takes interior steps until the relative error reaches `accuracy` or stalls, and returns it. */
  private *descend(
    interior: InteriorPointMethod,
    program: ConvexProgram,
    accuracy: number,
  ): Work<number> {
    const { counter } = this;
    let error = Infinity;
    let record = Infinity;
    for (let steps = 0, idle = 0; steps < MAX_INTERIOR_STEPS && !counter.exhausted; steps++) {
      yield* interior.iterate(program);
      counter.record(interior.step);
      yield counter;
      error = this.relativeError(interior, program, accuracy);
      if (!(error > accuracy)) break;
      const progress = interior.primalError() + interior.gap + interior.dualError();
      if (progress < 0.5 * record) [record, idle] = [progress, 0];
      else if (++idle > MAX_IDLE_STEPS) break;
      // The iterates of an infeasible or unbounded LP diverge.
      if (program.hessian.size === 0 && progress > DIVERGENCE * record) break;
    }
    return error;
  }

  private relativeError(
    interior: InteriorPointMethod,
    program: ConvexProgram,
    accuracy: number,
  ): number {
    const { n, v, product, dualSize, primalSize } = this.point;
    const { cost, feasibilityTolerance, optimalityTolerance, acceptableViolation } = program;
    const objective = Math.abs(dot(n, cost, v)) + dot(n, product, v) + interior.penalty(program);
    const floor = optimalityTolerance * (feasibilityTolerance + primalSize);
    const primalError = interior.primalError();
    return Math.max(
      interior.gap / (objective + floor / USABLE),
      interior.dualError() / (dualSize + optimalityTolerance / accuracy),
      primalError / (primalSize + feasibilityTolerance / accuracy),
      primalError > acceptableViolation + 1e-13 * primalSize ? 2 * USABLE : 0,
    );
  }

  /** Tells a ray from a failure, and leaves a harmless point behind. */
  private abandon({ lower, upper, cost }: ConvexProgram): KktEnd {
    const { n, v, pi, product, rowResidual, primalSize } = this.point;
    const drift = 1e-7 * primalSize;
    const isRay =
      primalSize > 1e9 &&
      maxNorm(rowResidual.length, rowResidual) <= drift &&
      v.every((value, j) => violation(value, lower[j], upper[j]) <= drift) &&
      dot(n, cost, v) < -1e6 * dot(n, product, v) - drift * maxNorm(n, cost);
    pi.fill(0);
    for (let j = 0; j < v.length; j++) v[j] = clamp(0, lower[j], upper[j]);
    return isRay ? KktEnd.Ray : KktEnd.Failed;
  }
}
