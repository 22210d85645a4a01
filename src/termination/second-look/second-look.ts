import type { Work } from "../../core/events.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Evaluator } from "../../evaluation/evaluator.js";
import type { Hessian } from "../../hessian/hessian.js";
import type { Arena } from "../../linalg/arena.js";
import { Random } from "../../linalg/random.js";
import { clamp, copy, dot, maxNorm, scale } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import type { QpSolver } from "../../qp/solver.js";
import type { Iterate } from "../iterate.js";
import { CriticalCone } from "./critical-cone.js";
import type { Finding, Goal } from "./goal.js";
import { Prober } from "./prober.js";
import { RitzModel, type RitzPair } from "./ritz.js";
import { Walk } from "./walk.js";
import {
  EXACT_PROBES,
  FEWEST_PROBES,
  FIRST_STEP,
  LONGEST_FIRST_STEP,
  MAX_MISSES,
  MOST_FLAT,
  MOST_PROBES,
  MOST_TRIED,
  PLATEAU,
  SECOND_LOOK_SHRUNK,
  SOFT,
  VISIBLE,
  WAYS_BACK,
} from "../tuning.js";

/**
 * Looks for a better point beside one that passes the first-order tests. A quasi-Newton matrix knows
 * nothing of directions that the run never took, so Lanczos steps measure the curvature on the critical
 * cone afresh. Only values decide: the model just proposes where to walk.
 */
export class SecondLook {
  readonly cone: CriticalCone;
  private prober: Prober | undefined = undefined;
  private walker: Walk | undefined = undefined;
  private readonly random = new Random(1);

  constructor(
    private readonly form: StandardForm,
    private readonly iterate: Iterate,
    private readonly qp: QpSolver,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.cone = new CriticalCone(form, iterate, qp, options, arena);
  }

  private get walk(): Walk {
    const { form, iterate, cone, qp, evaluator, options, arena } = this;
    return (this.walker ??= new Walk(form, iterate, cone, qp.nullSpace, evaluator, options, arena));
  }

  *run(goal: Goal): Work<Finding> {
    const { form, iterate, cone, evaluator } = this;
    cone.open(goal);
    const { hessian } = goal;
    const system = hessian?.isExact && this.qp.kktSystemAt(iterate.point, hessian.matrix);
    let H =
      system && hessian.checkedAt ? yield* hessian.checkedAt(iterate.point, cone.pi) : undefined;
    if (H && system && !this.hasShrunkVariables) {
      const gainLeft = cone.gapGain + (yield* cone.gainIfDefinite(system, H, SOFT));
      if (gainLeft <= goal.negligibleGain && PLATEAU * goal.negligibleGain < SOFT)
        return nothingBetter(gainLeft);
    }

    yield* cone.span(goal);
    if (cone.dimension === 0) return nothingBetter(cone.gapGain);

    const { arena } = this;
    const prober = (this.prober ??= new Prober(form, iterate, cone, evaluator, this.arena));
    if (!system && hessian?.checkedAt) H = yield* hessian.checkedAt(iterate.point, cone.pi);
    const model = yield* this.measureCurvature(goal, prober, H, arena);
    const newton = model.newtonIfDefinite(cone.gradient, SOFT, arena);
    if (newton && !this.hasShrunkVariables) {
      const gainLeft = cone.gapGain + newton.gain + this.gainOutside(model, SOFT);
      const least = goal.leastGain(newton.largest);
      if (gainLeft <= least && PLATEAU * (least + prober.noise) < SOFT)
        return nothingBetter(gainLeft);
    }
    return yield* this.explore(goal, model, prober.noise);
  }

  /** Walks wherever the model leaves room for a gain. */
  private *explore(goal: Goal, model: RitzModel, noise: number): Work<Finding> {
    const { cone, arena } = this;
    const pairs = model.pairs(cone.gradient, arena);
    const largest = pairs.reduce((most, { curvature }) => Math.max(most, Math.abs(curvature)), 0);
    const least = goal.leastGain(largest);
    const soft = SOFT * Math.min(1, Math.max(goal.unit, largest));
    const u = arena.floats(cone.dimension);

    this.walker?.restart();
    let gainLeft = cone.gapGain + this.gainOutside(model, pairs.find(isCurved)?.curvature ?? 0);
    gainLeft += yield* this.tryNewtonStep(goal, model, pairs, u, least);
    if (!this.hasGained(least)) yield* this.tryNegativeCurvature(goal, model, pairs, u, least);
    if (!this.hasGained(least))
      gainLeft += yield* this.trySoftDirections(goal, model, pairs, u, least, soft);
    yield* this.tryFlatDirections(goal, model, pairs, u, least);
    if (!this.hasGained(least)) gainLeft += yield* this.tryShrunkVariables(goal, u, least);
    const mayBeIdle = goal.kind === "objective" && !this.hasGained(least);
    const plateau = mayBeIdle ? yield* this.findPlateau(goal, model, least + noise) : -1;
    const better = this.hasGained(least) ? yield* this.walk.takeBest() : undefined;
    return { better, gainLeft, plateau };
  }

  private get hasShrunkVariables(): boolean {
    for (let j = 0; j < this.form.n; j++) if (this.sizeForUser(j) < SECOND_LOOK_SHRUNK) return true;
    return false;
  }

  private sizeForUser(j: number): number {
    return j < this.form.n ? this.form.scales[j] * this.cone.sizeOf(j) : 1;
  }

  private hasGained(least: number): boolean {
    return (this.walker?.gain ?? 0) > least;
  }

  /**
   * If it can afford them all, it probes the coordinates, which suits variables of any mix of
   * sizes. Otherwise it takes Lanczos steps: first from the gradient, as in CG, and then from an
   * irregular direction.
   */
  private *measureCurvature(
    goal: Goal,
    prober: Prober,
    H: Hessian | undefined,
    arena: Arena,
  ): Work<RitzModel> {
    const { cone, random } = this;
    const { dimension } = cone;
    const most = Math.min(
      dimension,
      clamp(this.iterate.major >> 1, H ? EXACT_PROBES : FEWEST_PROBES, MOST_PROBES),
    );
    const model = new RitzModel(dimension);
    prober.restart();
    for (let misses = 0, coordinate = 0; model.count < most && misses < MAX_MISSES;) {
      const u = arena.floats(dimension);
      const product = arena.floats(dimension);
      if (most === dimension && coordinate < dimension) {
        u[coordinate++] = 1;
        prober.restart();
        misses = -1;
      } else {
        copy(dimension, model.W.at(-1) ?? cone.gradient, u);
        if (misses > 0 || model.count === most >> 1 || !(model.orthogonalize(u) > 1e-8)) {
          for (let k = 0; k < dimension; k++) u[k] = random.irregular();
          model.orthogonalize(u);
        }
      }
      const isNew = H
        ? prober.multiply(H, model, u, product)
        : yield* prober.probe(goal, model, u, product);
      if (isNew) model.add(u, product, prober.noise);
      misses = isNew ? 0 : misses + 1;
    }
    return model;
  }

  /** A guess at what the directions that were not probed have to gain, from the least curvature seen. */
  private gainOutside(model: RitzModel, curvature: number): number {
    const { dimension, gradient } = this.cone;
    if (model.count === dimension) return 0;
    const u = gradient.slice(0, dimension);
    model.orthogonalize(u);
    const norm = Math.sqrt(dot(dimension, u, u));
    return norm < curvature ? (0.5 * norm * norm) / curvature : norm;
  }

  /** Returns the gain that the model foresees, whatever the values say of it. */
  private *tryNewtonStep(
    goal: Goal,
    model: RitzModel,
    pairs: readonly RitzPair[],
    u: Float64Array,
    least: number,
  ): Work<number> {
    const curved = pairs.filter(isCurved);
    const gain = curved.reduce(
      (sum, { slope, curvature }) => sum + (0.5 * slope * slope) / curvature,
      0,
    );
    if (gain <= least) return gain;
    model.combine(curved, ({ slope, curvature }) => -slope / curvature, u);
    yield* this.walk.along(goal, u, -2 * gain, 2 * gain, least);
    return gain;
  }

  private *tryNegativeCurvature(
    goal: Goal,
    model: RitzModel,
    pairs: readonly RitzPair[],
    u: Float64Array,
    least: number,
  ): Work<void> {
    for (const pair of pairs.slice(0, MOST_TRIED)) {
      if (!(pair.curvature < -pair.error)) return;
      for (const step of pair.slope > 0 ? [-FIRST_STEP, FIRST_STEP] : [FIRST_STEP, -FIRST_STEP]) {
        model.combine([pair], () => step, u);
        yield* this.walk.along(goal, u, step * pair.slope, step * step * pair.curvature, least);
        if (this.hasGained(least)) return;
      }
    }
  }

  /**
   * Where there is little or no curvature, goes downhill far enough for a slope to show. Returns
   * the gain in reach.
   */
  private *trySoftDirections(
    goal: Goal,
    model: RitzModel,
    pairs: readonly RitzPair[],
    u: Float64Array,
    least: number,
    soft: number,
  ): Work<number> {
    const { dimension, gradient } = this.cone;
    const flat = pairs.filter((pair) => !isCurved(pair));
    // Flat directions may differ in length by any factor, so each gets a walk of its own.
    const groups = flat.length > MOST_FLAT ? [flat] : flat.map((pair) => [pair]);
    groups.push(pairs.filter((pair) => isCurved(pair) && pair.curvature < soft));
    let reach = 0;
    for (const group of groups) {
      if (this.hasGained(least)) break;
      model.combine(
        group,
        ({ slope, curvature, error }) => -slope / Math.max(curvature, error, 1e-300),
        u,
      );
      if (!normalize(dimension, u)) continue;
      const slope = dot(dimension, gradient, u);
      const isFlat = !isCurved(group[0]);
      const step = isFlat
        ? clamp((VISIBLE * least) / Math.abs(slope), FIRST_STEP, LONGEST_FIRST_STEP)
        : FIRST_STEP;
      scale(dimension, step, u);
      const gain = yield* this.walk.along(goal, u, isFlat ? step * slope : 0, 0, least);
      if (isFlat) reach += gain;
    }
    return reach;
  }

  /** Goes in irregular directions that have no curvature, for saddles of a higher order such as xyz. */
  private *tryFlatDirections(
    goal: Goal,
    model: RitzModel,
    pairs: readonly RitzPair[],
    u: Float64Array,
    least: number,
  ): Work<void> {
    const flat = pairs.filter((pair) => !isCurved(pair));
    const weights = new Map(flat.map((pair) => [pair, FIRST_STEP * this.random.irregular()]));
    // Turning round changes the sign of an odd term, and a reflection that of most even ones.
    const signs = [
      (): number => 1,
      (): number => -1,
      (pair: RitzPair): number => (pair === flat[0] ? -1 : 1),
    ];
    for (const signOf of signs.slice(0, flat.length > 0 ? flat.length + 1 : 0)) {
      if (this.hasGained(least)) break;
      model.combine(flat, (pair) => signOf(pair) * (weights.get(pair) ?? 0), u);
      this.cone.turnInwards(u);
      yield* this.walk.along(goal, u, 0, 0, least);
    }
  }

  /**
   * A tiny start gave some variables a tiny scale, at which a slope that matters in the user's
   * units is lost.
   */
  private *tryShrunkVariables(goal: Goal, u: Float64Array, least: number): Work<number> {
    const { dimension, columns, gradient } = this.cone;
    for (let k = 0; k < dimension; k++) {
      const size = this.sizeForUser(columns[k]);
      const gap = Math.abs(gradient[k]) / size;
      u[k] =
        size < SECOND_LOOK_SHRUNK && gap > Math.max(least, this.options.majorOptimalityTolerance)
          ? -gradient[k]
          : 0;
    }
    if (!normalize(dimension, u)) return 0;
    const slope = dot(dimension, gradient, u);
    const step = Math.max(FIRST_STEP, least / -slope);
    scale(dimension, step, u);
    return yield* this.walk.along(goal, u, step * slope, 0, least);
  }

  /** A nonlinear variable with no derivatives of first or second order, whose move changes nothing. */
  private *findPlateau(goal: Goal, model: RitzModel, least: number): Work<number> {
    const { cone } = this;
    const { nonlinearVariables, lower, upper } = this.form;
    const { values, jacobian } = this.iterate.point;
    const isSmall = (value: number): boolean => Math.abs(value) <= PLATEAU * least;
    for (let k = 0, tried = 0; k < cone.dimension && tried < MOST_TRIED; k++) {
      const j = cone.columns[k];
      if (j >= nonlinearVariables || !isSmall(cone.gradient[k])) continue;
      if (!model.W.every((product) => isSmall(product[k]))) continue;
      if (!jacobian.values.subarray(jacobian.start[j], jacobian.start[j + 1]).every(isSmall))
        continue;
      tried++;
      const outwards = values[j] + (values[j] < 0 ? -0.5 : 0.5) * cone.sizeOf(j);
      const hasRoom = outwards >= lower[j] && outwards <= upper[j];
      const other = clamp(hasRoom ? outwards : 2 * values[j] - outwards, lower[j], upper[j]);
      if (!(yield* this.walk.isFlatUpTo(goal, j, other, least))) continue;
      for (const part of values[j] === 0 ? [] : WAYS_BACK)
        yield* this.walk.isFlatUpTo(goal, j, clamp(part * values[j], lower[j], upper[j]), least);
      return j;
    }
    return -1;
  }
}

function nothingBetter(gainLeft: number): Finding {
  return { better: undefined, gainLeft, plateau: -1 };
}

function isCurved({ curvature, error }: RitzPair): boolean {
  return curvature > error;
}

/** Scales u to a largest entry of 1. False if it is zero. */
function normalize(size: number, u: Float64Array): boolean {
  const norm = maxNorm(size, u);
  if (norm > 0 && norm < Infinity) scale(size, 1 / norm, u);
  return norm > 0 && norm < Infinity;
}
