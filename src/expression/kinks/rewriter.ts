import { copyNode, type Formulas } from "../analysis/flatten.js";
import { Graph, type Node } from "../graph.js";
import { Op } from "../op.js";
import { type Kink, Treatment, valueOf } from "./kink.js";

/** The least t of a perspective. At its apex, a norm is then too large by half of this. */
const APEX = 1e-7;

/** A new variable, or a new row that is at least or exactly zero. */
export interface Addition {
  /** The kink that it is for, and its value for those of that kink's arguments. */
  readonly kink: number;
  readonly at: (args: Float64Array) => number;
}

export interface AddedVariable extends Addition {
  readonly lower: number;
  readonly upper: number;
  /** A node whose range it must keep to. */
  readonly within?: Node;
}

export interface AddedRow extends Addition {
  readonly body: Node;
  readonly isEquation: boolean;
  /** The variable that it complements. */
  readonly partner?: number;
}

/** Copies formulas, with new variables and rows in place of their kinks. */
export class Rewriter {
  readonly graph = new Graph();
  readonly variables: AddedVariable[] = [];
  readonly rows: AddedRow[] = [];
  /** The copy of each node. */
  readonly copies: Int32Array;
  private kink = -1;

  constructor(
    { graph: from }: Formulas,
    kinks: readonly Kink[],
    treatments: ArrayLike<Treatment>,
    isConfined: (node: Node) => boolean,
    private readonly n: number,
  ) {
    const copies = (this.copies = new Int32Array(from.ops.length));
    const copyOf = (node: Node): Node => copies[node];
    for (let node = 0; node < copies.length; node++) {
      const kink = kinks.at(this.kink + 1);
      const treatment = kink?.node === node ? treatments[++this.kink] : Treatment.AsItIs;
      copies[node] =
        kink && treatment !== Treatment.AsItIs
          ? this.rewrite(
              kink,
              kink.args.map(copyOf),
              treatment,
              isConfined(node) ? node : undefined,
            )
          : copyNode(this.graph, from, node, from.operandsOf(node).map(copyOf));
    }
  }

  /** Makes two variables, each with a lower bound of zero, complementary. */
  pair(first: number, second: Node, at: Addition["at"]): void {
    this.rows.push({ kink: this.kink, at, body: second, isEquation: false, partner: first });
  }

  private rewrite(
    { op }: Kink,
    args: Node[],
    treatment: Treatment,
    within: Node | undefined,
  ): Node {
    const { graph } = this;
    if (treatment === Treatment.Same) return args[0];
    if (treatment === Treatment.Opposite) return graph.scale(-1, args[0]);
    if (treatment === Treatment.Epigraph) return this.epigraph(op, args, within);
    if (treatment === Treatment.Perspective) {
      const t = this.variable((values) => valueOf(op, values), APEX);
      const squares = graph.sum(args.map((arg) => graph.unary(Op.Square, arg)));
      return graph.sum([graph.binary(Op.Divide, squares, t), t], [0.5, 0.5]);
    }
    if (op === Op.Abs)
      return graph.sum(this.split(args[0], (values) => values[0], treatment === Treatment.Pairs));
    // max(a, b) is b plus the positive part of a − b.
    const sign = op === Op.Max ? 1 : -1;
    return args.reduce((best, next, k) => {
      const lead = (values: Float64Array): number =>
        sign * (valueOf(op, values.subarray(0, k)) - values[k]);
      const [excess] = this.split(graph.sum([best, next], [sign, -sign]), lead, true);
      return graph.sum([next, excess], [1, sign]);
    });
  }

  /** An argument that is a number becomes a bound. */
  private epigraph(op: Op, args: Node[], within: Node | undefined): Node {
    const { graph, kink } = this;
    const sign = op === Op.Min ? -1 : 1;
    const numbers = args.filter((arg) => graph.isConstant(arg)).map((arg) => graph.constants[arg]);
    const limit = valueOf(op === Op.Min ? op : Op.Max, [-sign * Infinity, ...numbers]);
    const [lower, upper] = sign > 0 ? [limit, Infinity] : [-Infinity, limit];
    // The slacks all follow from the kink's value, which is worked out just before them.
    let value = NaN;
    const t = this.variable((values) => (value = valueOf(op, values)), lower, upper, within);
    args.forEach((arg, k) => {
      for (const side of graph.isConstant(arg) ? [] : op === Op.Abs ? [1, -1] : [1]) {
        const body = graph.sum([t, arg], [sign, -sign * side]);
        this.rows.push({
          kink,
          body,
          isEquation: false,
          at: (values) => sign * (value - side * values[k]),
        });
      }
    });
    return t;
  }

  /** The positive and the negative part of a formula. */
  private split(formula: Node, at: Addition["at"], isPair: boolean): [Node, Node] {
    const { graph } = this;
    const below = (values: Float64Array): number => Math.max(0, -at(values));
    const p = this.variable((values) => Math.max(0, at(values)), 0);
    const q = this.variable(below, 0);
    this.rows.push({
      kink: this.kink,
      body: graph.sum([formula, p, q], [1, -1, 1]),
      isEquation: true,
      at: () => 0,
    });
    if (isPair) this.pair(graph.constants[p], q, below);
    return [p, q];
  }

  private variable(at: Addition["at"], lower: number, upper = Infinity, within?: Node): Node {
    return this.graph.variable(
      this.n + this.variables.push({ kink: this.kink, at, lower, upper, within }) - 1,
    );
  }
}
