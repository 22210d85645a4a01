import { InputError } from "../../problem/input-error.js";
import type { Loss } from "../../problem/loss.js";
import { NO_ENTRIES, type Problem } from "../../problem/problem.js";
import { deferRowNames } from "../../problem/row-names.js";
import { MAX_DIMENSION } from "../../problem/validate.js";
import { compileRows, withFunctions } from "../compile.js";
import type { Graph, Node } from "../graph.js";
import { type Declaration, ParameterLayout } from "../tape/parameter-layout.js";
import { binder, type Dependence } from "./binding.js";
import type { BoundedNode } from "./translator.js";
import type { Bound, VariableData } from "./variable-options.js";

/** Past this many residuals, their names are built only if they are read. */
const MOST_NAMED = 10_000;

/** A row of a model, with its name. */
export interface NamedRow extends BoundedNode {
  readonly name: string;
}

/** What a model is to minimize or maximize. */
export type Objective =
  | { readonly body: Node; readonly maximize: boolean }
  | { readonly residuals: readonly Node[]; readonly loss: Loss | undefined };

/** The problem whose rows are the constraints, and then the objective or the residuals. */
export function assemble(
  graph: Graph,
  variables: readonly VariableData[],
  constraints: readonly NamedRow[],
  goal: Objective | undefined,
  declarations: readonly Declaration[],
): Problem {
  const m = constraints.length;
  const fit = goal && "residuals" in goal ? goal : undefined;
  const objective = goal && "body" in goal ? goal : undefined;
  const bodies = constraints
    .map(({ body }) => body)
    .concat(fit?.residuals ?? objective?.body ?? []);
  // A problem has at least one row, so a model that is only bounds gets an empty, free one.
  if (bodies.length === 0) bodies.push(graph.constant(0));
  const rows = bodies.reduce((sum, body) => sum + (graph.rowsOf(body) || 1), 0);
  if (rows > MAX_DIMENSION) {
    throw new InputError(
      `The model has ${rows} rows, with a residual for each row of a column, but a problem has at most ${MAX_DIMENSION}. Use shorter columns, or add up the squares with total( ).`,
    );
  }
  const layout = new ParameterLayout([...declarations]);
  const { nF, A, offsets, coefficients, functions } = compileRows(
    graph,
    bodies,
    variables.length,
    layout,
    fit && m,
    { seeksPairs: true },
  );

  const dependences = [...coefficients].map(([index, node]): Dependence => ({
    field: "A",
    index,
    node,
  }));
  const data = {
    A,
    xLow: new Float64Array(variables.length),
    xUpp: new Float64Array(variables.length),
    FLow: new Float64Array(nF).fill(-Infinity),
    FUpp: new Float64Array(nF).fill(Infinity),
    objAdd: 0,
  };
  const set = (field: "FLow" | "FUpp" | "objAdd", index: number, node: Node): void => {
    if (!graph.isConstant(node)) dependences.push({ field, index, node });
    else if (field === "objAdd") data.objAdd = graph.constants[node];
    else data[field][index] = graph.constants[node];
  };
  const setBound = (field: "xLow" | "xUpp", index: number, bound: Bound): void => {
    if (typeof bound === "number") data[field][index] = bound;
    else dependences.push({ field, index, node: bound.node });
  };
  variables.forEach(({ lower, upper }, j) => {
    setBound("xLow", j, lower);
    setBound("xUpp", j, upper);
  });
  constraints.forEach(({ lower, upper }, i) => {
    if (lower !== undefined) set("FLow", i, graph.subtract(lower, offsets[i]));
    if (upper !== undefined) set("FUpp", i, graph.subtract(upper, offsets[i]));
  });
  if (objective) set("objAdd", 0, offsets[m]);
  const bind = graph.hasData ? binder(graph, dependences, layout) : undefined;
  const bound = { ...data, Q: { ...NO_ENTRIES, values: new Float64Array(0) } };
  bind?.({}, bound);

  const nameOf = rowNamer(
    constraints.map(({ name }) => name),
    fit !== undefined,
  );
  const defersNames = nF - m > MOST_NAMED;
  const integer = [...variables.keys()].filter((j) => variables[j].integer);
  const problem = {
    n: variables.length,
    nF,
    ...(objective && { objRow: m, objAdd: bound.objAdd, maximize: objective.maximize }),
    ...(fit && { residualRows: new Int32Array(nF - m).map((_, k) => m + k), loss: fit.loss }),
    ...(declarations.length > 0 && { parameters: layout.values(), bind }),
    A,
    xLow: data.xLow,
    xUpp: data.xUpp,
    FLow: data.FLow,
    FUpp: data.FUpp,
    x0: Float64Array.from(variables, ({ start }) => start),
    ...(integer.length > 0 && { integer }),
    xNames: variables.map(({ name }) => name),
    FNames: defersNames ? undefined : Array.from({ length: nF }, (_, i) => nameOf(i)),
  };
  const complete = withFunctions(problem, functions);
  return defersNames ? deferRowNames(complete, nameOf) : complete;
}

/** A function of its own, so that the closure does not keep the graph alive. */
function rowNamer(constraints: readonly string[], isFit: boolean): (row: number) => string {
  const taken = new Set(constraints);
  const m = constraints.length;
  return (i) =>
    i < m ? constraints[i] : unusedName(isFit ? `residual[${i - m}]` : "objective", taken);
}

export function unusedName(name: string, taken: { has(name: string): boolean }): string {
  while (taken.has(name)) name += "_";
  return name;
}
