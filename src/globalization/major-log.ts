import { MajorRecord } from "../core/events.js";
import type { QpSolver } from "../qp/solver.js";
import type { Context } from "../termination/context.js";
import type { Iterate } from "../termination/iterate.js";

/** Makes the event that reports a major iteration. It is filled in only if anyone is watching. */
export class MajorLog {
  private readonly record = new MajorRecord();

  constructor(
    private readonly context: Context,
    private readonly iterate: Iterate,
    private readonly solver: Pick<QpSolver, "describe">,
  ) {}

  /** `condHz` is for a method that keeps its own reduced Hessian. */
  line(merit: number, penalty: number, flags: string, condHz?: number): MajorRecord {
    const { record, iterate } = this;
    const { host, evaluator } = this.context;
    if (!host.wantsFigures) return record;
    this.solver.describe(record);
    record.major = iterate.major;
    record.step = iterate.step;
    record.objective = iterate.point.objective;
    record.merit = merit;
    record.feasibility = iterate.measures.feasibility;
    record.optimality = iterate.measures.optimality;
    record.penalty = penalty;
    if (condHz !== undefined) record.condHz = condHz;
    record.flags = evaluator.isCentral ? `${flags}c` : flags;
    return record;
  }
}
