import type { Graph, Node } from "../graph.js";
import { Op } from "../op.js";
import { type Grid, mapLines } from "./grid.js";

/** Each use of the table adds a term to the graph for each value. */
export const MOST_LINEAR_VALUES = 10_000;

const ROUNDING = 2 * Number.EPSILON;

/**
 * A table of straight pieces as ordinary nodes, so that its kinks are those of `max`. Along an axis with
 * knots t it is a combination of 1, x − t₀ and the hinges max(0, x − tₖ) at the inner knots. With more
 * axes it is the tensor product of these.
 */
export class Hinges {
  private readonly axes: Grid["axes"];
  private readonly coefficients: Float64Array;

  constructor({ axes, values }: Grid) {
    const transform = (data: Float64Array, sign: number): Float64Array =>
      axes.reduce(
        (part, _, a) =>
          mapLines({ axes, values: part }, a, (knots, line) => bends(knots, line, sign)),
        data,
      );
    // A bend that is only rounding error would add a kink, and could make a convex table look otherwise.
    const sizes = transform(values.map(Math.abs), 1);
    this.axes = axes;
    this.coefficients = transform(values, -1).map((c, k) =>
      Math.abs(c) < ROUNDING * sizes[k] ? 0 : c,
    );
  }

  build(graph: Graph, point: readonly Node[]): Node {
    const { axes, coefficients } = this;
    const zero = graph.constant(0);
    const made = axes.map((): (Node | undefined)[] => []);
    const basis = (a: number, k: number): Node => {
      const beyond = graph.sum([point[a]], [1], -axes[a][k - 1]);
      return k === 1 ? beyond : graph.binary(Op.Max, zero, beyond);
    };
    const combine = (a: number, index: number): Node => {
      if (a === axes.length) return graph.constant(coefficients[index]);
      const terms = Array.from(axes[a], (_, k) => {
        const factor = combine(a + 1, index * axes[a].length + k);
        if (k === 0 || (graph.isConstant(factor) && graph.constants[factor] === 0)) return factor;
        return graph.binary(Op.Multiply, factor, (made[a][k] ??= basis(a, k)));
      });
      return graph.sum(terms);
    };
    const node = combine(0, 0);
    // A table that is flat along an axis must still have a value for each row of a column there.
    const column = point.find((argument) => graph.rowsOf(argument) > 0);
    if (column === undefined || graph.rowsOf(node) > 0) return node;
    return graph.append(Op.Sum, 0, [graph.computed(node), column], [1, 0]);
  }
}

/**
 * With a `sign` of −1: the first value, the first slope, and each change of slope. With +1 and sizes
 * for values: the sizes of the terms in those.
 */
function bends(knots: Float64Array, values: Float64Array, sign: number): Float64Array {
  const slope = (k: number): number =>
    (values[k] + sign * values[k - 1]) / (knots[k] - knots[k - 1]);
  return values.map((value, k) =>
    k === 0 ? value : k === 1 ? slope(1) : slope(k) + sign * slope(k - 1),
  );
}
