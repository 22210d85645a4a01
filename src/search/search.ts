import { startAt } from "../core/answer.js";
import { MajorRecord, type Work } from "../core/events.js";
import type { Exit, Solution } from "../core/method.js";
import { solutionAtOrigin } from "../core/origin.js";
import { plainProblem } from "../core/plain-problem.js";
import { maxNorm } from "../linalg/vector.js";
import { addMatrices, joinReals, type PlainProblem } from "../problem/plain-problem.js";
import { NO_ENTRIES } from "../problem/problem.js";
import type { Shape } from "../problem/provenance.js";
import type { Start } from "../problem/result.js";
import type { Legacy } from "../qp/inheritance.js";
import {
  endsRun,
  HotSolver,
  startOf,
  type Tally,
  toSolution,
  type Trial,
} from "../transform/hot-solver.js";
import type { Build, Runner, Task } from "../transform/task.js";
import { Branching, isFractional } from "./branching.js";
import { shapeOf } from "./convexity.js";
import { Domain } from "./domain.js";
import { Heuristics } from "./heuristics.js";
import { Incumbent } from "./incumbent.js";
import { LinearShop } from "./linear-shop.js";
import { NlpRelaxation, SearchEnded } from "./nlp-relaxation.js";
import { OuterApproximation } from "./outer-approximation.js";
import { Solved } from "./relaxation.js";
import { linearRows } from "./row.js";
import { commonStep, strengthen } from "./strengthen.js";
import { fixByReducedCosts, Tree, type Workshop } from "./tree.js";
import {
  MOST_OPEN_NODES,
  REPORT_GROWTH,
  REPORT_NODES,
  SHORT_FUNCTION,
  STRONG_SOLVES,
} from "./tuning.js";

/** Solves a problem with integer variables, by branch and bound over hot solves. */
export class Search implements Runner {
  private readonly problem: PlainProblem;
  /** By their places in the form. */
  private readonly integers: Int32Array;
  private readonly tally: Tally = { major: 0, minor: 0 };
  private readonly solver: HotSolver;
  private readonly start: Start;
  private root: Trial | undefined = undefined;
  private incumbent: Incumbent | undefined = undefined;
  private shop: Workshop | undefined = undefined;
  private tree: Tree | undefined = undefined;
  private rootBound = -Infinity;
  private isConvex = false;
  /** Whether any integer point shows the problem unbounded, as on a ray of an LP or a convex QP. */
  private hasRay = false;
  private readonly record = new MajorRecord();

  constructor(
    private readonly task: Task,
    private readonly build: Build,
  ) {
    const { form, inheritance } = task;
    form.unscale();
    const { integer = [], ...relaxed } = plainProblem(form);
    this.problem = relaxed;
    this.integers = Int32Array.from(integer, (k) => form.columnOf[k]).sort();
    this.start = startOf(task);
    this.solver = new HotSolver(task, relaxed, build, this.tally, inheritance.isVerified);
  }

  *run(): Work<Exit> {
    const { task, problem, solver, integers } = this;
    const { form, options } = task;
    task.host.note({ kind: "scales" });
    const root = (this.root = yield* solver.solve({}, this.start));
    const { reason } = root.exit;
    if (endsRun(root.exit) || reason.startsWith("infeasible") || reason === "undefined-start")
      return root.exit;
    const shape = yield* shapeOf(problem);
    const isConvex = shape.isConvex || (options.isConvex && !problem.complementary?.rows.length);
    this.isConvex = isConvex;
    this.hasRay =
      reason.startsWith("unbounded") &&
      isConvex &&
      (form.isProgram || shape.quadratic !== undefined);
    if (reason === "optimal") this.rootBound = root.cost;
    const incumbent = (this.incumbent = new Incumbent(
      form,
      problem,
      integers,
      solver,
      isConvex,
      options.integerGap,
    ));
    try {
      yield* this.explore(root, incumbent, { ...shape, isConvex });
    } catch (error) {
      if (error instanceof SearchEnded) return error.exit;
      throw error;
    }
    yield this.progress();
    const { lostBound = Infinity } = this.tree ?? {};
    if (!incumbent.best)
      return {
        reason: lostBound < Infinity ? "no-progress" : "infeasible-integers",
        isProved: isConvex,
      };
    if (form.hasConstantObjective) return { reason: "optimal" };
    if (this.hasRay) return root.exit;
    if (!isConvex) return { reason: "search-finished" };
    return { reason: incumbent.isCloseTo(this.bound) ? "optimal" : "search-incomplete" };
  }

  solution(): Solution {
    const { task, problem, tally, shop } = this;
    const best = this.incumbent?.best;
    const trial = best?.trial ?? this.root ?? this.solver.standing;
    const search = {
      bound: this.provedBound,
      nodes: this.tree?.nodes ?? 0,
      hasPoint: best !== undefined,
    };
    if (!trial) return { ...solutionAtOrigin(task.form, task.origin()), search };
    const solution = toSolution(task.form, trial, best?.limits ?? problem, tally);
    return {
      ...solution,
      minor: tally.minor + (shop instanceof LinearShop ? shop.relaxation.iterations : 0),
      search,
    };
  }

  variables(): Float64Array {
    return this.incumbent?.x ?? this.solution().values;
  }

  legacy(): Legacy {
    return {
      isScaled: false,
      learnt: undefined,
      reducedHessian: this.incumbent?.best?.trial.reducedHessian,
    };
  }

  private get isLinear(): boolean {
    const { isProgram, Q, objective } = this.task.form;
    return isProgram && !(Q && objective >= 0) && !this.problem.complementary?.rows.length;
  }

  /** A local optimum of a relaxation that is not convex steers the search, but bounds nothing. */
  private get provedBound(): number {
    return this.isConvex || this.task.form.hasConstantObjective ? this.bound : -Infinity;
  }

  private get bound(): number {
    const { tree, incumbent, rootBound } = this;
    if (!tree || !incumbent || this.root?.exit.reason.startsWith("unbounded")) return rootBound;
    const open = tree.bound > incumbent.cutoff ? Infinity : tree.bound;
    return Math.min(
      Math.max(rootBound, Math.min(open, tree.closeBound, tree.lostBound)),
      incumbent.cost,
    );
  }

  private *explore(root: Trial, incumbent: Incumbent, shape: Shape): Work<void> {
    const { task, integers } = this;
    const { form, options } = task;
    const { n, userIndex, cost } = form;
    const ordered = (x: ArrayLike<number>): Float64Array =>
      Float64Array.from(userIndex.subarray(0, n), (k) => x[k]);
    const outer = this.suitsTangents(root, shape) ? new OuterApproximation(task, root) : undefined;
    const added = outer?.hasEpigraph ? [Infinity] : [];
    const isInteger = new Uint8Array(n + added.length);
    for (const j of integers) isInteger[j] = 1;
    const [lower, upper] = [
      joinReals(
        form.lower.subarray(0, n),
        added.map((v) => -v),
      ),
      joinReals(form.upper.subarray(0, n), added),
    ];
    const domain = new Domain(linearRows(form), lower, upper, isInteger);
    const isFeasible = yield* strengthen(domain);
    if (!isFeasible) return void (this.rootBound = Infinity);
    if (this.isLinear && cost.every((c, j) => c === 0 || isInteger[j]))
      incumbent.step = commonStep(cost);
    const { x: given } = this.start;
    for (const x of [given && ordered(given), ordered(root.values)]) {
      const isWhole =
        x &&
        integers.every(
          (j) => !isFractional(x[j]) && x[j] > lower[j] - 0.5 && x[j] < upper[j] + 0.5,
        );
      if (
        isWhole &&
        integers.every(
          (j) => Math.round(x[j]) >= domain.lower[j] && Math.round(x[j]) <= domain.upper[j],
        )
      )
        yield* incumbent.complete(x);
    }
    const isUnbounded = this.hasRay;
    const isOver = (): boolean =>
      incumbent.best !== undefined &&
      (form.hasConstantObjective || isUnbounded || incumbent.isCloseTo(this.bound));
    if (isOver()) return;

    const shop = (this.shop =
      this.isLinear || outer
        ? new LinearShop(task, domain, integers, incumbent, root, outer)
        : this.nonlinearShop(domain, incumbent, root, shape));
    if (shop instanceof LinearShop)
      yield* shop.cutRoot(
        (bound) => isUnbounded || (this.rootBound = Math.max(this.rootBound, bound)),
      );
    const { relaxation } = shop;
    const heuristics = new Heuristics(shop);
    const isSolved = (yield* relaxation.solve(domain, incumbent.cutoff)) === Solved.Optimal;
    const top = {
      x: relaxation.x.slice(),
      d: relaxation.reducedCosts?.slice(),
      objective: relaxation.objective,
      restore: relaxation.save(),
    };
    const tree = (this.tree = new Tree(shop, isUnbounded ? -Infinity : this.rootBound));
    for (let fixedAt = Infinity; !tree.isDone && !isOver();) {
      if (this.isWorthReporting) yield this.progress();
      this.checkLimits(tree);
      const isAtRoot = tree.nodes === 0;
      if (isSolved && (isAtRoot || tree.isBetweenPlunges)) {
        if (top.d && incumbent.cost < fixedAt) {
          fixedAt = incumbent.cost;
          fixByReducedCosts(shop, top.x, top.d, top.objective);
          if (!domain.propagate()) return void (this.rootBound = Infinity);
          domain.commit();
        }
        if (heuristics.isDue && options.nodeLimit > 0) {
          // A neighbourhood of the last node's solution differs from one turn to the next.
          const x = isAtRoot ? top.x : relaxation.x.slice();
          top.restore();
          yield* heuristics.run(x);
          top.restore();
          continue;
        }
      }
      yield* tree.step();
    }
  }

  /** Tangents describe short functions well. One that is curved in half of the variables takes too many of them. */
  private suitsTangents(root: Trial, { isConvex, quadratic }: Shape): boolean {
    const { form } = this.task;
    if (form.isProgram || quadratic || !isConvex || root.exit.reason !== "optimal") return false;
    const lengths = new Int32Array(form.problem.nF);
    const { rows } = this.problem.pattern;
    for (let e = 0; e < rows.length; e++) lengths[rows[e]]++;
    const longest =
      form.Q || form.squares
        ? form.nonlinearVariables
        : maxNorm(lengths.length, new Float64Array(lengths));
    return longest < Math.max(SHORT_FUNCTION, form.n / 2);
  }

  /** Formulas that are only a quadratic objective are solved as a QP, with no evaluations. */
  private nonlinearShop(
    domain: Domain,
    incumbent: Incumbent,
    root: Trial,
    { isConvex, quadratic }: Shape,
  ): Workshop {
    const { task, problem, integers } = this;
    const program = quadratic &&
      !problem.Q && {
        ...problem,
        ...{ G: undefined, H: undefined, evaluate: undefined, pattern: NO_ENTRIES, Q: quadratic.Q },
        A: addMatrices(problem.A, quadratic.A, problem.n),
      };
    const solver = new HotSolver(task, program || problem, this.build, this.tally, true);
    solver.isQuiet = true;
    const offset = program ? quadratic.constant * task.form.objectiveScale : 0;
    const relaxation = new NlpRelaxation(
      task.form,
      problem,
      integers,
      solver,
      startAt(root, problem.n),
      isConvex,
      offset,
    );
    return {
      domain,
      integers,
      incumbent,
      relaxation,
      branching: new Branching(relaxation, domain, STRONG_SOLVES),
      *offer(x) {
        return (yield* incumbent.complete(x)).cost;
      },
      // eslint-disable-next-line require-yield
      *refine() {
        return false;
      },
    };
  }

  private checkLimits({ nodes, open }: Tree): void {
    const { nodeLimit, iterationsLimit = Infinity } = this.task.options;
    const simplex = this.shop instanceof LinearShop ? this.shop.relaxation.iterations : 0;
    if (nodes >= nodeLimit) throw new SearchEnded({ reason: "node-limit", limit: nodeLimit });
    if (open.size > MOST_OPEN_NODES)
      throw new SearchEnded({ reason: "tree-limit", limit: MOST_OPEN_NODES });
    if (this.tally.minor + simplex >= iterationsLimit)
      throw new SearchEnded({ reason: "minor-limit", limit: iterationsLimit });
  }

  private get isWorthReporting(): boolean {
    const { record, tree, incumbent } = this;
    const isNew = incumbent?.best !== undefined && incumbent.cost !== record.objective;
    return (
      record.flags === "" ||
      isNew ||
      (tree?.nodes ?? 0) >= (1 + REPORT_GROWTH) * record.major + REPORT_NODES
    );
  }

  private progress(): MajorRecord {
    const { record, provedBound: bound, incumbent } = this;
    const objective = incumbent?.best ? incumbent.cost : NaN;
    const flags =
      objective < record.objective || (objective <= Infinity && Number.isNaN(record.objective))
        ? "N*"
        : "N";
    const optimality = incumbent?.gap(bound) ?? Infinity;
    return Object.assign(record, {
      major: this.tree?.nodes ?? 0,
      objective,
      merit: bound,
      optimality,
      feasibility: incumbent?.best ? 0 : NaN,
      flags,
    });
  }
}
