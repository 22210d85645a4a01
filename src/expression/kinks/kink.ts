import { Demand } from "../analysis/demands.js";
import type { Formulas } from "../analysis/flatten.js";
import type { Ranges } from "../analysis/ranges.js";
import type { Node } from "../graph.js";
import { Op } from "../op.js";

/** An abs, or a max, a min or a norm of any number of arguments. */
export interface Kink {
  readonly node: Node;
  readonly op: Op;
  /** Those that hold no variable come last. */
  readonly args: readonly Node[];
}

export const enum Treatment {
  AsItIs,
  /** The argument of an abs never changes its sign. */
  Same,
  Opposite,
  /** A new variable lies above each argument. That is exact where the problem wants it small. */
  Epigraph,
  /** The argument of an abs is the difference of two new variables, and their sum is wanted small. */
  Split,
  /** The same, with the two as a complementary pair, which is exact whatever is wanted. */
  Pairs,
  /** A norm is the least of ½(Σa²/t + t) over t > 0, which is smooth where the norm is not. */
  Perspective,
}

export function isKink(op: Op): boolean {
  return op === Op.Abs || op === Op.Max || op === Op.Min || op === Op.Hypot;
}

/** In the order of their nodes. A chain such as max(max(a, b), c) is one. */
export function findKinks({ graph, rows }: Formulas): Kink[] {
  const { ops, operands } = graph;
  const uses = new Int32Array(ops.length);
  for (const operand of operands) uses[operand]++;
  for (const { root } of rows) uses[root]++;
  const isLink = new Uint8Array(ops.length);
  const kinks: Kink[] = [];
  for (let node = ops.length - 1; node >= 0; node--) {
    const op = ops[node];
    if (!isKink(op) || isLink[node] || graph.isFixed(node) || graph.rowsOf(node) > 0) continue;
    const args: Node[] = [];
    for (const open = graph.operandsOf(node); open.length > 0;) {
      const next = open.pop() as Node;
      isLink[next] = +(op !== Op.Abs && ops[next] === op && uses[next] === 1);
      if (isLink[next]) open.push(...graph.operandsOf(next));
      else args.push(next);
    }
    kinks.push({ node, op, args: args.sort((a, b) => +graph.isFixed(a) - +graph.isFixed(b)) });
  }
  return kinks.reverse();
}

/** Pairs and perspectives cost more than they save unless the solution is on the kink, so they wait for `isThorough`. */
export function chooseTreatment(
  { op, args }: Kink,
  demand: number,
  ranges: Ranges,
  isThorough: boolean,
): Treatment {
  if (demand === 0) return Treatment.AsItIs;
  if (op === Op.Abs && ranges.sign(args[0]) !== 0)
    return ranges.sign(args[0]) > 0 ? Treatment.Same : Treatment.Opposite;
  const isConvex = (demand & Demand.Both) === (op === Op.Min ? 2 : 1);
  if (op === Op.Hypot) return isConvex && isThorough ? Treatment.Perspective : Treatment.AsItIs;
  if (!isConvex) return isThorough ? Treatment.Pairs : Treatment.AsItIs;
  return op === Op.Abs && !(demand & Demand.Confined) ? Treatment.Split : Treatment.Epigraph;
}

/** The kink's value, for those of its arguments. */
export function valueOf(op: Op, args: ArrayLike<number>): number {
  let value = op === Op.Abs ? Math.abs(args[0]) : args[0];
  const join = op === Op.Max ? Math.max : op === Op.Min ? Math.min : Math.hypot;
  for (let k = 1; k < args.length; k++) value = join(value, args[k]);
  return value;
}

/** How far those values are from the corner. */
export function distanceToCorner(op: Op, args: Float64Array): number {
  const value = valueOf(op, args);
  return op === Op.Abs || op === Op.Hypot
    ? value
    : args.map((arg) => Math.abs(arg - value)).sort()[1];
}
