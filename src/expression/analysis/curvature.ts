import type { Graph, Node } from "../graph.js";
import { Op } from "../op.js";
import type { Ranges } from "./ranges.js";

/** These are bits, and are those of the demands that each suits: a convex row may be wanted small. */
export const enum Curvature {
  Unknown = 0,
  Convex = 1,
  Concave = 2,
  Affine = 3,
}

/** Each node's curvature by the rules of disciplined convex programming, and its degree as a polynomial, up to 3 for any other. */
export function classify(
  graph: Graph,
  ranges: Ranges,
): { curvatures: Uint8Array; degrees: Uint8Array } {
  const { ops, start, operands } = graph;
  const [curvatures, degrees] = [new Uint8Array(ops.length), new Uint8Array(ops.length)];
  for (let node = 0; node < ops.length; node++) {
    const op = ops[node];
    const [a, b] = [operands[start[node]], operands[start[node] + 1]];
    let [highest, sum] = [0, 0];
    for (let e = start[node]; e < start[node + 1]; e++)
      [highest, sum] = [Math.max(highest, degrees[operands[e]]), sum + degrees[operands[e]]];
    const isLinear = op === Op.Sum || (op === Op.Divide && degrees[b] === 0);
    const degree =
      op === Op.Variable
        ? 1
        : sum === 0 || isLinear
          ? highest
          : op === Op.Multiply
            ? sum
            : op === Op.Square
              ? 2 * sum
              : 3;
    degrees[node] = Math.min(degree, 3);
    if (degree <= 1) {
      curvatures[node] = Curvature.Affine;
      continue;
    }
    const isScaling = isLinear || (op === Op.Multiply && sum === highest);
    const isSquareOverAffine =
      op === Op.Divide &&
      ops[a] === Op.Square &&
      degrees[a] === 2 &&
      degrees[b] === 1 &&
      ranges.sign(b) > 0;
    let curvature: number = isScaling
      ? Curvature.Affine
      : ownCurvature(graph, node, ranges, degrees);
    for (let e = start[node]; e < start[node + 1]; e++) {
      const [inner, slope] = [curvatures[operands[e]], ranges.slope(node, e - start[node])];
      if (inner !== 3)
        curvature &= slope > 0 ? inner : slope < 0 ? turned(inner) : Curvature.Unknown;
    }
    curvatures[node] = isSquareOverAffine ? Curvature.Convex : curvature;
  }
  return { curvatures, degrees };
}

export function turned(curvature: number): number {
  return ((curvature & 1) << 1) | (curvature >> 1);
}

/** That of a node's operation over the ranges of its operands. */
function ownCurvature(graph: Graph, node: Node, ranges: Ranges, degrees: Uint8Array): number {
  const [a, b] = graph.operandsOf(node);
  const exponent = graph.constants[node];
  const bySign = (sign: number): Curvature =>
    sign > 0 ? Curvature.Convex : sign < 0 ? Curvature.Concave : Curvature.Unknown;
  switch (graph.ops[node]) {
    case Op.Square:
    case Op.Abs:
    case Op.Exp:
    case Op.Expm1:
    case Op.Cosh:
    case Op.Max:
    case Op.Hypot:
      return Curvature.Convex;
    case Op.Sqrt:
    case Op.Log:
    case Op.Log10:
    case Op.Log1p:
    case Op.Min:
      return Curvature.Concave;
    case Op.Cube:
    case Op.Reciprocal:
      return bySign(ranges.sign(a));
    case Op.WholePower:
      return bySign(exponent % 2 === 0 ? 1 : ranges.sign(a));
    case Op.FixedPower: {
      // A rising power has no value below zero, which would cut a hole in the domain of a convex base.
      const needsSign = Number.isInteger(exponent) || (exponent > 1 && degrees[a] > 1);
      return bySign(needsSign && ranges.sign(a) < 1 ? 0 : exponent * (exponent - 1));
    }
    case Op.Divide:
      return bySign(degrees[a] === 0 ? ranges.sign(a) * ranges.sign(b) : 0);
    case Op.Power:
      return bySign(+(degrees[a] === 0 && ranges.low[a] > 0));
    default:
      return Curvature.Unknown;
  }
}
