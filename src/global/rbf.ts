import type { Work } from "../core/events.js";
import type { Origin, Solution } from "../core/method.js";
import { fromSample, toSample } from "../core/samples.js";
import { Random } from "../linalg/random.js";
import { clamp } from "../linalg/vector.js";
import type { Sample } from "../problem/result.js";
import { corners, distance, spaceFillingDesign } from "./design.js";
import { Focus } from "./focus.js";
import { findSimplex, Interpolation, KERNELS } from "./interpolation.js";
import { GlobalMethod, type Trial } from "./sampler.js";
import { Surrogate } from "./surrogate.js";
import { leastBumpyPoint } from "./target.js";
import { CREEP, SAME_POINT } from "./tuning.js";

/**
 * Gutmann and Powell's radial basis function method, which spends much thought on each sample.
 * Their global steps alternate with trust-region steps on the same surface, which go on for as long
 * as they go downhill.
 */
export class Rbf extends GlobalMethod {
  private samples: Sample[] = [];

  override solution(): Solution {
    return { ...super.solution(), samples: this.samples.slice() };
  }

  protected get defaultBudget(): number {
    return Math.min(50 * (this.free.length + 1), 1000);
  }

  protected *explore(origin: Origin): Work<void> {
    const { form, options } = this;
    const random = new Random(options.randomSeed);
    const focus = new Focus();
    const interpolation = yield* this.begin(origin, random);
    if (!interpolation) return;
    const fitted = interpolation.points.map(
      (u) => this.trials.find((trial) => trial.u === u) as Trial,
    );

    for (let turn = 0, seen = 0, isLocalTurn = true; !this.isSpent;) {
      for (const trial of this.trials.slice(seen))
        if (interpolation.add(trial.u)) fitted.push(trial);
      seen = this.trials.length;
      const surrogate = new Surrogate(form, interpolation, fitted);
      if (this.best) focus.choose(this.trials, this.best, surrogate.objective);

      if (isLocalTurn && focus.centre) {
        isLocalTurn = yield* this.stepLocally(focus, surrogate, interpolation, random);
      } else {
        const best = (this.best ?? fitted[0]).u;
        const u = leastBumpyPoint(interpolation, surrogate, best, options.rbfStrategy, turn++);
        yield* this.sample([this.isNew(u) ? u : u.map(() => random.next())]);
        isLocalTurn = true;
      }
    }
  }

  protected override add(
    values: Float64Array,
    objective: number,
    sample = toSample(this.form, values, objective),
  ): void {
    super.add(values, objective);
    this.samples.push(sample);
  }

  /** Takes in earlier samples, and adds a design until there are enough to interpolate. */
  private *begin(
    { values, samples = [], hasStart }: Origin,
    random: Random,
  ): Work<Interpolation | undefined> {
    const { form, options } = this;
    const dimension = this.free.length;
    this.samples = [];
    for (const sample of samples)
      this.add(...fromSample(form, sample), { x: [...sample.x], F: sample.F && [...sample.F] });

    const size = 2 * (dimension + 1);
    let design =
      options.rbfDesign === "corners"
        ? corners(dimension)
        : spaceFillingDesign(size, dimension, random);
    if (samples.length > design.length) design = [];
    const x0 = this.toCube(values);
    if (hasStart) design = [x0, ...design.filter((u) => distance(u, x0) > SAME_POINT)];
    for (; !this.isSpent; design = spaceFillingDesign(size, dimension, random)) {
      yield* this.sampleInBatches(design.filter((u) => this.isNew(u)));
      const points = this.trials.map(({ u }) => u);
      const simplex = findSimplex(points, dimension);
      if (simplex)
        return new Interpolation(
          KERNELS[options.rbfKernel],
          simplex.map((k) => points[k]),
        );
    }
    return undefined;
  }

  /** Returns whether it went downhill. */
  private *stepLocally(
    focus: Focus,
    surrogate: Surrogate,
    interpolation: Interpolation,
    random: Random,
  ): Work<boolean> {
    const { radius } = focus;
    const centre = focus.centre as Trial;
    let u = surrogate.descend(centre.u, radius);
    const ahead = focus.stride();
    const strideLength = ahead ? distance(ahead, centre.u) : 0;
    const isStride = distance(u, centre.u) < CREEP * strideLength;
    if (ahead && isStride) u = surrogate.descend(ahead, 0.1 * strideLength);
    const isTimid =
      !isStride &&
      centre.violation === 0 &&
      this.trials.some((trial) => distance(trial.u, u) < CREEP * radius);
    const kind = isStride ? "stride" : isTimid ? "look" : "descent";
    if (isTimid) u = roomiestNear(centre.u, 0.5 * radius, interpolation, surrogate, random);
    if (!this.isNew(u)) return focus.review(undefined, "look");
    yield* this.sample([u]);
    const trial = this.trials.at(-1) as Trial;
    trial.isLocal = true;
    return focus.review(trial, kind);
  }

  private isNew(u: Float64Array): boolean {
    return this.trials.every((trial) => distance(trial.u, u) > SAME_POINT);
  }
}

/** Where the surface sees no way down, it is shown the nearby direction that it knows least about. */
function roomiestNear(
  centre: Float64Array,
  reach: number,
  interpolation: Interpolation,
  surrogate: Surrogate,
  random: Random,
): Float64Array {
  const [low, upp] = [centre.map(() => 0), centre.map(() => 1)];
  const candidates = Array.from({ length: 30 }, () => {
    const way = centre.map(() => 2 * random.next() - 1);
    const step = reach / Math.hypot(...way);
    return surrogate.repair(
      centre.map((x, j) => clamp(x + step * way[j], 0, 1)),
      low,
      upp,
    );
  });
  const rooms = candidates.map((u) => interpolation.room(u));
  return candidates[rooms.indexOf(Math.max(...rooms))];
}
