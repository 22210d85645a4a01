import type { Work } from "../../core/events.js";
import type { Exit, Origin, Solution } from "../../core/method.js";
import { Note } from "../../core/notes.js";
import { toOrigin } from "../../core/origin.js";
import { plainProblem } from "../../core/plain-problem.js";
import { Arena } from "../../linalg/arena.js";
import type { PlainProblem } from "../../problem/plain-problem.js";
import type { Reformulation, Smoother } from "../../problem/provenance.js";
import type { Legacy } from "../../qp/inheritance.js";
import type { Build, Runner, Task } from "../task.js";
import { Transformed } from "../transformed.js";
import { KinkTransform } from "./kink-transform.js";
import { FIRST_ROUND } from "../tuning.js";

/**
 * Solves formulas exactly at their kinks. Those that are convex are rewritten at once. The others
 * are rewritten only if the run ends on one, or fails to end well.
 */
export class Kinks implements Runner {
  private current: Runner;

  /** Those of the first round, which stand only if it is the last. */
  private readonly warnings: Note[] = [];
  /** The iterations of the first round. */
  private spent = { major: 0, minor: 0 };

  private constructor(
    private readonly task: Task,
    private readonly user: PlainProblem,
    private readonly smoother: Smoother,
    private first: Reformulation,
    private readonly build: Build,
  ) {
    const { form, options, origin } = task;
    const start = origin();
    const x = new Float64Array(form.n);
    form.toUser(start.values, x);
    if (!first.isFinal && start.warm && first.isNearCorner(x))
      this.first = smoother.reformulate(user, true) ?? first;
    const majorIterationsLimit = Math.min(FIRST_ROUND, options.majorIterationsLimit ?? Infinity);
    const isCut = !this.first.isFinal && !user.integer;
    const { width, wantsStatistics, wantsFigures } = task.host;
    const note = (given: Note): unknown =>
      given.kind === "hessian" || given.kind === "warning"
        ? this.warnings.push(given)
        : task.host.note(given);
    const host = { width, wantsStatistics, wantsFigures, wantsIterations: true, note };
    this.current = this.runnerFor(
      this.first,
      isCut ? { ...task, host, options: { ...options, majorIterationsLimit } } : task,
    );
  }

  static attempt(task: Task, build: Build, smoother: Smoother): Kinks | undefined {
    if (task.form.problem.indexBase) return undefined;
    const user = plainProblem(task.form);
    const first = smoother.reformulate(user, false);
    return first && new Kinks(task, user, smoother, first, build);
  }

  *run(): Work<Exit> {
    const { task, first } = this;
    const { form, options } = task;
    const exit = this.conclude(yield* this.current.run(), false);
    if (first.isFinal || !mayBeAtKink(exit, options.majorIterationsLimit)) return this.settle(exit);
    const { values, major, minor } = this.current.solution();
    const x = new Array<number>(form.n);
    form.toUser(values, x);
    const isSettled = exit.reason === "optimal" || exit.reason === "best-found";
    if (isSettled && !first.isNearCorner(x)) return this.settle(exit);

    const second = this.smoother.reformulate(this.user, true) ?? first;
    const left = options.majorIterationsLimit && options.majorIterationsLimit - major;
    const origin = (): Origin => ({ ...toOrigin(form, { x }, false, new Arena()), isNear: true });
    const inheritance = {
      analyses: task.inheritance.analyses,
      isScaled: false,
      isVerified: true,
      learnt: undefined,
    };
    this.current = this.runnerFor(second, {
      ...task,
      options: { ...options, majorIterationsLimit: left },
      origin,
      inheritance,
    });
    this.spent = { major, minor };
    const work = this.current.run();
    let next = work.next();
    for (; !next.done; next = work.next()) {
      if (next.value.kind === "major") next.value.major += major;
      yield next.value;
    }
    return next.value.reason === "major-limit"
      ? { ...next.value, limit: (next.value.limit ?? 0) + major }
      : next.value;
  }

  solution(): Solution {
    const solution = this.current.solution();
    const { major, minor } = this.spent;
    return major + minor === 0
      ? solution
      : { ...solution, major: solution.major + major, minor: solution.minor + minor };
  }

  variables(): Float64Array {
    return this.current.variables?.() ?? this.current.solution().values;
  }

  conclude(exit: Exit, keepsPoint: boolean): Exit {
    return exit.reason === "major-limit" && this.spent.major > 0
      ? exit
      : (this.current.conclude?.(exit, keepsPoint) ?? exit);
  }

  legacy(): Legacy | undefined {
    return this.current.legacy?.();
  }

  private settle(exit: Exit): Exit {
    for (const warning of this.warnings) this.task.host.note(warning);
    return exit;
  }

  private runnerFor({ smooth }: Reformulation, task: Task): Runner {
    if (!smooth) return this.build(task);
    task.form.unscale();
    return new Transformed(task, new KinkTransform(task, this.user, smooth), this.build);
  }
}

/** Whether a kink can have led to this end. */
function mayBeAtKink({ reason, limit }: Exit, usersLimit: number | undefined): boolean {
  if (reason === "major-limit") return limit !== usersLimit;
  return !(
    reason.endsWith("limit") ||
    reason.startsWith("unbounded") ||
    reason === "infeasible-linear" ||
    reason === "out-of-memory"
  );
}
