import type { Loss } from "../../problem/loss.js";
import { NO_ENTRIES, type Problem } from "../../problem/problem.js";
import { compileRows, withFunctions } from "../compile.js";
import type { Graph, Node } from "../graph.js";
import { type Declaration, ParameterLayout } from "../tape/parameter-layout.js";
import { binder, type Dependence } from "./binding.js";
import type { BoundedNode } from "./translator.js";
import type { Bound, VariableData } from "./variable-options.js";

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
  const layout = new ParameterLayout([...declarations]);
  const { nF, A, offsets, coefficients, functions } = compileRows(
    graph,
    bodies,
    variables.length,
    layout,
    fit && m,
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

  const taken = new Set(constraints.map(({ name }) => name));
  const FNames = [...taken];
  for (let i = m; i < nF; i++)
    FNames.push(unusedName(fit ? `residual[${i - m}]` : "objective", taken));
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
    xNames: variables.map(({ name }) => name),
    FNames,
  };
  return withFunctions(problem, functions);
}

export function unusedName(name: string, taken: { has(name: string): boolean }): string {
  while (taken.has(name)) name += "_";
  return name;
}
