import { InputError } from "../../problem/input-error.js";
import { checkLoss } from "../../problem/loss.js";
import { copyParameter } from "../../problem/parameters.js";
import type { Problem } from "../../problem/problem.js";
import {
  checkFinite,
  isArrayLike,
  isIntegerIn,
  refuse,
  show,
} from "../../problem/validate-values.js";
import { MAX_DIMENSION } from "../../problem/validate.js";
import type { Node } from "../graph.js";
import type { Declaration } from "../tape/parameter-layout.js";
import { assemble, type Objective, type NamedRow, unusedName } from "./assemble.js";
import { expr, type Expression, type Variable } from "./expr.js";
import { Formula, isLeaf, ModelData, ModelVariable } from "./formula.js";
import { externalFunction, type ModelFunction, tableFunction } from "./model-function.js";
import { NamedPair, withPairs, startGaps } from "./pairs.js";
import { Translator } from "./translator.js";
import {
  type Bound,
  toVariables,
  type VariableData,
  type VariableOptions,
} from "./variable-options.js";

/** Each variable is an object with a name, so more would exhaust a usual heap. */
const MAX_VARIABLES = 5_000_000;

/** A constraint of a {@link Model}. */
export interface Row {
  /** Its entry of the problem's `FNames`. */
  readonly name: string;
  /** Its place in a result's `F`, `FMul` and `FState`. */
  readonly index: number;
}

/**
 * Builds a problem from formulas. Their linear terms go to `A`, and the rest gets exact sparse
 * first and second derivatives. A call that throws an {@link InputError} leaves the model as it was.
 *
 * @example
 * ```ts
 * import { expr, Model, solve } from "sparse-sqp";
 *
 * const model = new Model();
 * const [x, y] = model.variables("side", 2, { lower: 0, start: 1 });
 * model.maximize(expr`${x} * ${y}`);
 * const fence = model.constraint("fence", expr`${x} + 2 * ${y} <= 100`);
 * const result = solve(model.toProblem());
 * console.log(result.x[x.index], result.FMul[fence.index]);
 * ```
 */
export class Model {
  private readonly identity = Symbol("model");
  private readonly translator = new Translator();
  private readonly unknowns = new Map<string, VariableData>();
  private readonly declarations = new Map<string, Declaration>();
  private readonly constraints = new Map<string, NamedRow>();
  private readonly pairs = new Map<string, NamedPair>();
  private goal?: Objective;

  /**
   * Adds a variable. By default it has no bounds and starts at 0. A bound may be a parameter, or a
   * formula of parameters. With `integer: true` it takes only whole values.
   *
   * @example
   * ```ts
   * import { Model } from "sparse-sqp";
   *
   * const x = new Model().variable("x", { lower: 0, start: 1 });
   * console.log(x.index); // 0
   * ```
   */
  variable(
    name: string,
    options: {
      lower?: number | Expression;
      upper?: number | Expression;
      start?: number;
      integer?: boolean;
    } = {},
  ): Variable {
    checkName("variable", name);
    return this.addVariables(name, [name], options)[0];
  }

  /**
   * Adds `count` variables, called `name[0]`, `name[1]` and so on. Each option is one value for
   * all, or an array. A bound may be a parameter, or a formula of parameters.
   *
   * @example
   * ```ts
   * import { Model } from "sparse-sqp";
   *
   * const y = new Model().variables("y", 3, { lower: 0, upper: [4, 5, 6] });
   * console.log(y[2].index); // 2
   * ```
   */
  variables(
    name: string,
    count: number,
    options: {
      lower?: number | Expression | ArrayLike<number | Expression>;
      upper?: number | Expression | ArrayLike<number | Expression>;
      start?: number | ArrayLike<number>;
      integer?: boolean | ArrayLike<boolean>;
    } = {},
  ): Variable[] {
    checkName("variable", name);
    if (!isIntegerIn(count, 0, MAX_VARIABLES)) {
      refuse(`The count of ${show(name)}`, count, `a whole number from 0 to ${MAX_VARIABLES}`);
    }
    const names = Array.from({ length: count }, (_, k) => `${name}[${k}]`);
    return this.addVariables(name, names, options);
  }

  /**
   * Adds a number that can change between solves, with nothing built again. It goes wherever a
   * number does in a formula, and in a variable's bound.
   *
   * @example
   * ```ts
   * import { expr, Model, Solver } from "sparse-sqp";
   *
   * const model = new Model();
   * model.minimize(expr`(${model.variable("x")} - ${model.parameter("goal", 1)})^2`);
   * const solver = new Solver(model.toProblem());
   * solver.update({ parameters: { goal: 4 } });
   * console.log(solver.solve().x[0].toFixed(1)); // 4.0
   * ```
   */
  parameter(name: string, value: number): Expression {
    return this.declare(name, value, false)[0];
  }

  /**
   * Adds an array of parameters, which is changed as a whole.
   *
   * @example
   * ```ts
   * import { Model } from "sparse-sqp";
   *
   * const model = new Model();
   * model.variable("x");
   * model.parameters("target", [0, 1, 2]);
   * console.log(model.toProblem().parameters); // { target: [ 0, 1, 2 ] }
   * ```
   */
  parameters(name: string, values: ArrayLike<number>): Expression[] {
    return this.declare(name, values, true);
  }

  /**
   * Adds a copy of some data. A formula that holds columns has a value for each of their rows,
   * which `total` adds up or {@link minimizeSquares} takes as residuals. It is stored once, however
   * many rows there are. A column has at most 20,000,000.
   *
   * @example
   * ```ts
   * import { expr, Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * model.minimize(expr`total((${model.variable("mean")} - ${model.column([1, 2, 6])})^2)`);
   * console.log(solve(model.toProblem()).x[0].toFixed(1)); // 3.0
   * ```
   */
  column(values: ArrayLike<number>): Expression {
    if (!isArrayLike(values)) refuse("A column", values, "an array of numbers");
    if (values.length === 0) throw new InputError("A column needs at least one value.");
    if (values.length > MAX_DIMENSION)
      refuse(
        "A column's length",
        values.length,
        `at most ${MAX_DIMENSION}, the most rows of a problem`,
      );
    checkFinite("column", values);
    return new ModelData(
      "column",
      this.translator.graph.column(new Float64Array(values)),
      this.identity,
    );
  }

  /**
   * Makes a function that interpolates a copy of some data, and goes on straight beyond their ends.
   *
   * @param points - Increasing numbers, or an array of up to three such axes.
   * @param values - One for each point. With two axes, `values[i][j]` is at point i of the first and
   * point j of the second.
   * @param kind - `"cubic"` is a not-a-knot spline, of at most 1,000,000 values. `"linear"` is straight
   * pieces, of at most 10,000.
   *
   * @example
   * ```ts
   * import { expr, Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * const drag = model.table([0, 10, 20, 30], [0, 3, 11, 27]);
   * const speed = model.variable("speed", { lower: 0 });
   * model.maximize(speed);
   * model.constraint(expr`${drag(speed)} <= 11`);
   * console.log(solve(model.toProblem()).objective.toFixed(1)); // 20.0
   * ```
   */
  table(
    points: ArrayLike<number> | readonly ArrayLike<number>[],
    values:
      ArrayLike<number> | ArrayLike<ArrayLike<number>> | ArrayLike<ArrayLike<ArrayLike<number>>>,
    kind: "cubic" | "linear" = "cubic",
  ): ModelFunction {
    return tableFunction(points, values, kind);
  }

  /**
   * Makes a smooth function of your own usable in formulas. The derivatives that it lacks are estimated
   * by differences in its arguments alone.
   *
   * @param value - Returns a number, or NaN where it is undefined. A call has as many arguments as
   * `value.length`, or any number if that is 0, and at most 32.
   * @param gradient - Returns the derivative by each argument.
   *
   * @example
   * ```ts
   * import { Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * const sag = model.external((a, b) => Math.cosh(a - b));
   * model.minimize(sag(model.variable("x"), 2));
   * console.log(solve(model.toProblem()).x[0].toFixed(2)); // 2.00
   * ```
   */
  external(
    value: (...point: number[]) => number,
    gradient?: (...point: number[]) => ArrayLike<number>,
  ): ModelFunction {
    return externalFunction(value, gradient);
  }

  /**
   * Sets the objective to minimize, in place of any earlier one.
   *
   * @example
   * ```ts
   * import { expr, Model } from "sparse-sqp";
   *
   * const model = new Model();
   * model.minimize(expr`(${model.variable("x")} - 1)^2`);
   * ```
   */
  minimize(objective: Expression | Variable): void {
    this.setObjective(objective, false);
  }

  /**
   * Sets the objective to maximize, in place of any earlier one.
   *
   * @example
   * ```ts
   * import { expr, Model } from "sparse-sqp";
   *
   * const model = new Model();
   * model.maximize(expr`dot(${[3, 5]}, ${model.variables("amount", 2, { upper: 1 })})`);
   * ```
   */
  maximize(objective: Expression | Variable): void {
    this.setObjective(objective, true);
  }

  /**
   * Sets the objective to the sum of the squares of these formulas, in place of any earlier one. A
   * formula over columns is a residual for each of their rows. The result has a `fit`.
   *
   * @example
   * ```ts
   * import { expr, Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * const slope = model.variable("slope");
   * model.minimizeSquares([2.1, 3.9, 6].map((y, k) => expr`${slope} * ${k + 1} - ${y}`));
   * console.log(solve(model.toProblem()).fit?.standardErrors[0].toFixed(3)); // 0.026
   * ```
   */
  minimizeSquares(
    residuals: readonly (Expression | Variable)[] | Expression,
    loss?: Problem["loss"],
  ): void {
    const formulas: readonly unknown[] = Array.isArray(residuals) ? residuals : [residuals];
    if (formulas.length === 0) throw new InputError("A fit needs at least one residual.");
    if (loss !== undefined) checkLoss(loss);
    this.goal = {
      residuals: Array.from(formulas, (formula, k) => this.value(`Residual ${k}`, formula)),
      loss: loss && { ...loss },
    };
  }

  /**
   * Adds a constraint with no name of its own. It is called `constraint[i]`, after its index.
   *
   * @example
   * ```ts
   * import { expr, Model } from "sparse-sqp";
   *
   * const model = new Model();
   * console.log(model.constraint(expr`${model.variable("x")} >= 1`).name); // constraint[0]
   * ```
   */
  constraint(comparison: Expression): Row;
  /**
   * Adds a constraint: two sides with `<=`, `>=` or `==` between them, or a range whose ends hold
   * no variable.
   *
   * @example
   * ```ts
   * import { expr, Model } from "sparse-sqp";
   *
   * const model = new Model();
   * const band = model.constraint("band", expr`1 <= sum(${model.variables("x", 2)}) <= 2`);
   * console.log(band.index); // 0
   * ```
   */
  constraint(name: string, comparison: Expression): Row;
  constraint(first: string | Expression, second?: Expression): Row {
    const isUnnamed = second === undefined && typeof first === "object";
    const name = isUnnamed
      ? unusedName(`constraint[${this.constraints.size}]`, this.constraints)
      : first;
    const comparison = isUnnamed ? first : second;
    checkName("constraint", name);
    if (this.constraints.has(name)) throw duplicate("constraint", name);
    const formula = this.own(`Constraint ${show(name)}`, comparison);
    if (formula.comparisons.length === 0) {
      throw formula.error(`Constraint ${show(name)} needs <=, >= or ==`, 0);
    }
    this.constraints.set(name, { name, ...this.translator.constraint(formula) });
    return { name, index: this.constraints.size - 1 };
  }

  /**
   * Either-or: both inequalities hold, and at least one of them is tight. It adds rows and variables after
   * your own. A constraint `a * b == 0` on variables with lower bounds of 0 means the same.
   *
   * @example
   * ```ts
   * import { expr, Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * const force = model.variable("force");
   * const gap = model.variable("gap");
   * model.constraint(expr`${gap} == 0.1 * ${force} - 2`);
   * model.complementary("contact", expr`${force} >= 0`, expr`${gap} >= 0`);
   * console.log(solve(model.toProblem()).x[0].toFixed(3)); // 20.000
   * ```
   */
  complementary(first: Expression, second: Expression): void;
  /** The same, with a name for messages and reports. */
  complementary(name: string, first: Expression, second: Expression): void;
  complementary(...given: (string | Expression)[]): void {
    const { translator, pairs } = this;
    const { graph } = translator;
    const name =
      typeof given[0] === "object" ? unusedName(`pair[${pairs.size}]`, pairs) : given.shift();
    checkName("pair", name);
    if (pairs.has(name)) throw duplicate("pair", name);
    if (given.length !== 2)
      throw new InputError(`Pair ${show(name)} needs two inequalities, not ${given.length}.`);
    const gaps = given.map((side) => {
      const formula = this.own(`Pair ${show(name)}`, side);
      const [{ relation = "==", position = 0 } = {}, ...others] = formula.comparisons;
      if (relation === "==" || others.length > 0)
        throw formula.error(`Each side of pair ${show(name)} needs one <= or >=`, position);
      const { body, lower, upper = body } = translator.constraint(formula);
      return graph.subtract(upper, lower ?? body);
    });
    pairs.set(name, { name, gaps });
  }

  /**
   * The model as it stands: later changes do not reach this problem. The constraints are its first
   * rows, in order, and the objective, or the residuals of a fit, follow them.
   *
   * @example
   * ```ts
   * import { expr, Model, solve } from "sparse-sqp";
   *
   * const model = new Model();
   * model.minimize(expr`(${model.variable("x")} - 1)^2`);
   * console.log(solve(model.toProblem()).status); // optimal
   * ```
   */
  toProblem(): Problem {
    const { translator, unknowns, constraints, goal, declarations } = this;
    if (unknowns.size === 0) throw new InputError("The model has no variables.");
    const { graph } = translator;
    const { variables, rows, complementary } = withPairs(
      graph,
      [...unknowns.values()],
      [...constraints.values()],
      [...this.pairs.values()],
    );
    const problem = assemble(graph, variables, rows, goal, [...declarations.values()]);
    if (this.pairs.size > 0) startGaps(problem, (problem.complementary = complementary));
    return problem;
  }

  private declare(name: string, given: unknown, isArray: boolean): Expression[] {
    const { graph } = this.translator;
    checkName("parameter", name);
    if (this.declarations.has(name)) throw duplicate("parameter", name);
    const value = copyParameter(name, given, isArray);
    this.declarations.set(name, { name, value, first: graph.parameterCount });
    const names = typeof value === "number" ? [name] : value.map((_, k) => `${name}[${k}]`);
    return names.map((own) => new ModelData(own, graph.parameter(), this.identity));
  }

  private addVariables(family: string, names: string[], options: VariableOptions): Variable[] {
    const added = toVariables(family, names, options, (subject, given) =>
      this.bound(subject, given),
    );
    const taken = added.find(({ name }) => this.unknowns.has(name));
    if (taken) throw duplicate("variable", taken.name);
    return added.map((variable) => {
      this.unknowns.set(variable.name, variable);
      return new ModelVariable(variable.name, this.unknowns.size - 1, this.identity);
    });
  }

  private bound(subject: string, given: unknown): Bound {
    const { graph } = this.translator;
    const formula = this.own(subject, given);
    const comparison = formula.comparisons.at(0);
    if (comparison) throw formula.error(`${subject} cannot be a comparison`, comparison.position);
    const node = this.translator.bound(formula);
    if (!graph.isFixed(node)) {
      throw new InputError(
        `${subject} depends on a variable, but may hold only numbers and parameters. Write it as a constraint.`,
      );
    }
    if (graph.rowsOf(node) > 0)
      throw new InputError(`${subject} is one number, so its columns must be inside total( ).`);
    return graph.isConstant(node) ? graph.constants[node] : { node };
  }

  private setObjective(objective: Expression | Variable, maximize: boolean): void {
    const body = this.value("The objective", objective);
    if (this.translator.graph.rowsOf(body) > 0) {
      throw new InputError(
        "The objective has a value for each row of its columns. Add them up with total( ), or use minimizeSquares.",
      );
    }
    this.goal = { body, maximize };
  }

  private value(subject: string, given: unknown): Node {
    const formula = this.own(subject, given);
    const comparison = formula.comparisons.at(0);
    if (comparison) throw formula.error("An objective has no comparison", comparison.position);
    return this.translator.value(formula);
  }

  /** Requires a formula in the variables of this model. */
  private own(subject: string, given: unknown): Formula {
    const formula = isLeaf(given) ? expr`${given}` : given;
    if (!(formula instanceof Formula)) refuse(subject, given, "a formula with its tag: expr`…`");
    const { witness } = formula;
    if (witness && witness.owner !== this.identity) {
      throw new InputError(
        `${subject} uses ${show(witness.name)}, a ${witness instanceof ModelVariable ? "variable" : "part"} of another model.`,
      );
    }
    return formula;
  }
}

function checkName(what: string, name: unknown): asserts name is string {
  if (typeof name !== "string" || name === "") {
    refuse(`A ${what}'s name`, name, "a nonempty string");
  }
}

function duplicate(what: string, name: string): InputError {
  return new InputError(`The model already has a ${what} named ${show(name)}.`);
}
