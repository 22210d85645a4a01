import { findCircuit } from "../analysis/circuit.js";
import { plainProblem } from "../core/plain-problem.js";
import type { OptionValues } from "../options/values.js";
import { joinReals, type PlainProblem } from "../problem/plain-problem.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { describeConflict } from "../report/conflict.js";
import { Engine } from "./engine.js";
import type { Settings } from "./settings.js";
import { drive, requireEvaluate } from "./solve.js";
import { Workspace } from "./workspace.js";

/** Without their bounds, integers can keep a search going for ever. */
const TRIAL_NODES = 1e4;

/** Limits that cannot all hold. Indices start at 0, and each list is in order. */
export interface Conflict {
  /** The rows whose limits take part. */
  rows: number[];
  /** The variables whose bounds take part. */
  variables: number[];
  /** Whether the rest can hold without any one of them. It is false if a limit or a failed solve left that open. */
  isMinimal: boolean;
  /** Names them, with the likely culprit first. */
  message: string;
}

/**
 * Finds limits that cannot all hold, and of which none can be spared. With nonlinear rows that is a local
 * finding. It gives `undefined` for a feasible problem, and empty lists if it could not tell.
 *
 * @throws {@link InputError} for invalid input.
 * @example
 * ```ts
 * import { expr, findConflict, Model } from "sparse-sqp";
 *
 * const model = new Model();
 * const [x, y] = model.variables("x", 2, { lower: 0 });
 * model.constraint("spare", expr`${x} - ${y} <= 9`);
 * model.constraint("demand", expr`${x} >= 5`);
 * model.constraint("capacity", expr`${x} + ${y} <= 4`);
 * const conflict = findConflict(model.toProblem());
 * console.log(conflict?.rows, conflict?.variables); // [ 1, 2 ] [ 1 ]
 * ```
 */
export function findConflict(problem: Problem, settings: Settings = {}): Conflict | undefined {
  const { form, options } = new Workspace(problem, settings);
  requireEvaluate(problem);
  const rest = {
    objRow: undefined,
    Q: undefined,
    residualRows: undefined,
    loss: undefined,
    maximize: false,
  };
  const finder = new ConflictFinder({ ...plainProblem(form), ...rest }, options, settings.signal);
  const found = finder.run();
  if (!found) return undefined;
  const { isMinimal } = finder;
  const sorted = found.sort((a, b) => a - b);
  const [variables, rows] = [
    sorted.filter((k) => k < form.n),
    sorted.filter((k) => k >= form.n).map((k) => k - form.n),
  ];
  const message =
    found.length > 0 || isMinimal
      ? describeConflict(form.problem, rows, variables, isMinimal)
      : `It is not known whether the limits conflict. ${finder.lastMessage}`;
  return { rows, variables, isMinimal, message };
}

/** Chinneck's deletion filter, where the linear rows alone give no conflict. Limits are numbered as the variables and then the rows. */
class ConflictFinder {
  isMinimal = true;
  lastMessage = "";
  private readonly deadline: number;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** A pair's variable keeps its bounds, which are part of the pair's meaning. */
  private readonly paired: number[];

  constructor(
    private readonly problem: PlainProblem,
    private readonly options: OptionValues,
    private readonly signal: Settings["signal"],
  ) {
    this.deadline = performance.now() + 1000 * options.timeLimit;
    this.lower = joinReals(problem.xLow, problem.FLow);
    this.upper = joinReals(problem.xUpp, problem.FUpp);
    this.paired = Array.from(problem.complementary?.cols ?? []);
  }

  run(): number[] | undefined {
    const circuit = this.circuit();
    // Integers and pairs may fail on a part of their relaxation's conflict.
    const isRelaxed = Boolean(this.problem.integer?.length) || this.paired.length > 0;
    if (circuit) return isRelaxed ? this.filter(circuit) : circuit;
    const all = [...this.lower.keys()].filter(
      (k) => this.lower[k] > -Infinity || this.upper[k] < Infinity,
    );
    const { status, success, xMul, FMul } = this.solve(all);
    if (success) return undefined;
    if (status !== "infeasible") return ((this.isMinimal = false), []);
    // The multipliers of the least violation mark a conflict.
    const multipliers = [...xMul, ...FMul];
    const marked = all.filter((k) => Math.abs(multipliers[k]) > 1e-9);
    return this.filter(
      marked.length < all.length && this.solve(marked).status === "infeasible" ? marked : all,
    );
  }

  /** Drops limits in blocks, which halve where a block is needed and double where it is not. */
  private filter(given: number[]): number[] {
    let kept = given;
    for (let [needed, size] = [0, 1]; needed < kept.length;) {
      if (this.isOver) return ((this.isMinimal = false), kept);
      const rest = [...kept.slice(0, needed), ...kept.slice(needed + size)];
      const { status, success } = this.solve(rest);
      if (status === "infeasible") [kept, size] = [rest, 2 * size];
      else if (size > 1) size >>= 1;
      else [needed, this.isMinimal] = [needed + 1, this.isMinimal && success];
    }
    return kept;
  }

  private circuit(): number[] | undefined {
    const { problem } = this;
    const isDetected = typeof problem.G !== "object" && problem.evaluate;
    const work = isDetected ? undefined : findCircuit(problem, this.options);
    for (let next = work?.next(); next && !this.isOver; next = work?.next())
      if (next.done) return next.value;
    return undefined;
  }

  private solve(kept: readonly number[]): Result {
    const { problem, options, signal } = this;
    const { n } = problem;
    const [lower, upper] = [this.lower.map(() => -Infinity), this.upper.map(() => Infinity)];
    for (const k of [...kept, ...this.paired])
      [lower[k], upper[k]] = [this.lower[k], this.upper[k]];
    const own = {
      ...problem,
      xLow: lower.slice(0, n),
      xUpp: upper.slice(0, n),
      FLow: lower.slice(n),
      FUpp: upper.slice(n),
    };
    const timeLimit = Math.max(0, this.deadline - performance.now()) / 1000;
    const limits = {
      timeLimit,
      nodeLimit: Math.min(options.nodeLimit, this.lastMessage ? TRIAL_NODES : Infinity),
    };
    const result = drive(
      new Engine(new Workspace(own, { signal }), false, { ...options, ...limits }),
      own,
    );
    this.lastMessage = result.message;
    return result;
  }

  private get isOver(): boolean {
    return this.signal?.aborted === true || performance.now() >= this.deadline;
  }
}
