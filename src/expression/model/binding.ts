import { DECLARED_PARAMETERS } from "../../problem/parameters.js";
import type { Problem } from "../../problem/problem.js";
import type { Graph, Node } from "../graph.js";
import { sweepForward } from "../tape/forward.js";
import type { ParameterLayout } from "../tape/parameter-layout.js";
import { recordTape } from "../tape/tape.js";

/** An entry of a problem's linear data that is a formula of parameters. */
export interface Dependence {
  readonly field: "A" | "xLow" | "xUpp" | "FLow" | "FUpp" | "objAdd";
  readonly index: number;
  readonly node: Node;
}

/** The `bind` that works these entries out. */
export function binder(
  graph: Graph,
  dependences: readonly Dependence[],
  layout: ParameterLayout,
): NonNullable<Problem["bind"]> {
  const tape = recordTape(
    graph,
    dependences.map(({ node }) => graph.computed(node)),
    1,
  );
  const bind: Problem["bind"] = (parameters, data) => {
    layout.load(parameters, tape);
    sweepForward(tape, false);
    dependences.forEach(({ field, index }, k) => {
      const value = tape.value[tape.outputs[k]];
      if (field === "objAdd") data.objAdd = value;
      else {
        const entries = field === "A" ? data.A.values : data[field];
        if (entries) entries[index] = value;
      }
    });
  };
  DECLARED_PARAMETERS.set(bind, layout.values());
  return bind;
}
