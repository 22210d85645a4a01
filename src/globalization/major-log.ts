import { MajorRecord } from "../core/events.js";
import type { Host } from "../core/notes.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { QpSolver } from "../qp/solver.js";
import type { Iterate } from "../termination/iterate.js";

/** Makes the event that reports a major iteration. */
export class MajorLog {
  private readonly record = new MajorRecord();
  private minorsReported = 0;

  constructor(
    private readonly qp: QpSolver,
    private readonly evaluator: Evaluator,
    private readonly host: Host,
  ) {}

  get isWatched(): boolean {
    return this.host.wantsIterations;
  }

  restart(): void {
    this.minorsReported = 0;
  }

  /** `condHz` is for a method that keeps its own reduced Hessian. */
  line(
    iterate: Iterate,
    merit: number,
    penalty: number,
    flags: string,
    condHz?: number,
  ): MajorRecord {
    const { record } = this;
    const { minor } = this.qp.progress;
    this.qp.describe(record);
    record.major = iterate.major;
    record.step = iterate.step;
    record.minors = minor - this.minorsReported;
    this.minorsReported = minor;
    record.objective = iterate.point.objective;
    record.merit = merit;
    record.feasibility = iterate.measures.feasibility;
    record.optimality = iterate.measures.optimality;
    record.penalty = penalty;
    if (condHz !== undefined) record.condHz = condHz;
    record.flags = this.evaluator.isCentral ? `${flags}c` : flags;
    return record;
  }
}
