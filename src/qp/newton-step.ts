import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import type { Hessian } from "../hessian/hessian.js";
import type { Arena } from "../linalg/arena.js";
import { copy, fill } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { QpAlgorithm } from "./algorithm.js";
import type { Program } from "./program.js";
import { QpStatus, type Progress } from "./progress.js";
import type { WorkingSet } from "./working-set.js";

/** With no rows, no linear variables and no bound in the way, the solution is −H⁻¹c. */
export class NewtonStep implements QpAlgorithm {
  private readonly p: Float64Array;
  private hessian: Hessian | undefined = undefined;

  constructor(
    private readonly set: WorkingSet,
    private readonly progress: Progress,
    private readonly options: OptionValues,
    arena: Arena,
  ) {
    this.p = arena.floats(set.size);
  }

  solve({ lower, upper, cost, hessian }: Program): Work<QpStatus> | undefined {
    const { p } = this;
    const { size, state } = this.set;
    const { superbasicsLimit = size } = this.options;
    if (!hessian?.solve || hessian.size < size) return undefined;
    if (this.progress.exhausted || superbasicsLimit < size) return undefined;
    for (let j = 0; j < size; j++) {
      if (state[j] !== State.Superbasic) return undefined;
      p[j] = -cost[j];
    }
    hessian.solve(p);
    for (let j = 0; j < size; j++) if (!(p[j] > lower[j] && p[j] < upper[j])) return undefined;
    this.hessian = hessian;
    return this.take();
  }

  condition(): number {
    return this.hessian?.condition?.() ?? 1;
  }

  private *take(): Work<QpStatus> {
    const { size, x, multipliers } = this.set;
    copy(size, this.p, x);
    fill(size, 0, multipliers);
    this.progress.record(1);
    if (this.progress.wantsEvents) yield this.progress;
    return QpStatus.Optimal;
  }
}
