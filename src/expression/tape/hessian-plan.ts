import { bucket } from "../../linalg/buckets.js";
import { IntList } from "../../linalg/int-list.js";
import { Op } from "../op.js";
import { constantsOf, edgesOf, OP_MASK, type Tape } from "./program.js";
import { isCurved, Pair, pairsOf } from "./second-partials.js";

/** A Hessian is left to quasi-Newton past these many products, or entries, beyond so many for each edge. */
const MOST_PRODUCTS = { fixed: 2e7, perEdge: 30 };
const MOST_ENTRIES = { fixed: 6e5, perEdge: 10 };
/** A long tape in few variables earns no more: its plan could take gigabytes, and BFGS learns a small H. */
const MOST_PRODUCTS_PER_VARIABLE = 1000;

/**
 * All that does not depend on x in
 *
 *     H = Σ over the instructions y = g(a, b) of  adjoint(y) · (g_aa ∇a ∇aᵀ + g_ab (∇a ∇bᵀ + ∇b ∇aᵀ) + g_bb ∇b ∇bᵀ).
 *
 * Only operands of curved instructions need their sparse gradients, so a long sum of small terms costs
 * no more than its terms, and a shared subexpression is differentiated once.
 */
export interface HessianPlan {
  /** The lower triangle. */
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  /** The gradients are runs of one array. It starts with a 1 for each variable. */
  readonly gradientLength: number;
  /** Triples (to, from, edge): gradient[to] += partial[edge] · gradient[from]. */
  readonly chain: Int32Array;
  /**
   * For each term: its instruction, first edge, first constant and `Pair`, and the runs of its two
   * gradients. A total has an entry of its own Hessian for the edge.
   */
  readonly terms: Int32Array;
  /** The entry of H for each product in turn. A negative one, ~entry, counts twice. */
  readonly targets: Int32Array;
}

export const TERM_FIELDS = 8;

/** Nothing if the Hessian is too dense to be worth it. */
export function planHessian(tape: Tape): HessianPlan | undefined {
  const { code, operand, firstVariable, value } = tape;
  const n = value.length - firstVariable;
  const size = operand.length + n;
  const mostProducts =
    MOST_PRODUCTS.fixed + Math.min(MOST_PRODUCTS.perEdge * size, MOST_PRODUCTS_PER_VARIABLE * n);
  const gradients = planGradients(tape, mostProducts / 3);
  if (!gradients) return undefined;

  const { first, end, variables } = gradients;
  const terms = new IntList();
  let products = 0;
  const addTerm = (i: number, e: number, c: number, pair: Pair, a: number, b: number): void => {
    const length = end[a] - first[a];
    const count = pair === Pair.AB ? length * (end[b] - first[b]) : (length * (length + 1)) / 2;
    if (count > 0)
      for (const field of [i, e, c, pair, first[a], end[a], first[b], end[b]]) terms.push(field);
    products += count;
  };
  for (
    let i = 0, e = 0, c = 0;
    i < code.length;
    e += edgesOf(code[i]), c += constantsOf(code[i++])
  ) {
    const op: Op = code[i] & OP_MASK;
    if (op === Op.Total) {
      const { hessian } = tape.totals[tape.constants[c]];
      if (!hessian) return undefined;
      hessian.rows.forEach((row, entry) => {
        const col = hessian.cols[entry];
        addTerm(i, entry, c, row === col ? Pair.AA : Pair.AB, operand[e + row], operand[e + col]);
      });
    } else if (isCurved(op)) {
      for (const pair of pairsOf(op))
        addTerm(
          i,
          e,
          c,
          pair,
          operand[pair === Pair.BB ? e + 1 : e],
          operand[pair === Pair.AA ? e : e + 1],
        );
    }
    if (Math.max(products, terms.length) > mostProducts) return undefined;
  }
  const plan = { gradientLength: variables.length, chain: gradients.chain, terms: terms.toArray() };
  const pattern = placeProducts(plan.terms, variables, products, n);
  const isTooDense = pattern.rows.length > MOST_ENTRIES.fixed + MOST_ENTRIES.perEdge * size;
  return isTooDense ? undefined : { ...plan, ...pattern };
}

/**
 * Gives each slot that needs a gradient its run, from `first` up to `end`, and lists each entry's
 * variable.
 */
function planGradients(
  { code, operand, result, firstVariable, value }: Tape,
  mostLinks: number,
): Record<"first" | "end" | "variables" | "chain", Int32Array> | undefined {
  const isNeeded = new Uint8Array(value.length);
  for (let e = operand.length - 1; e >= 0; e--) {
    if (isNeeded[result[e]] || isCurved(code[result[e]] & OP_MASK)) isNeeded[operand[e]] = 1;
  }
  const n = value.length - firstVariable;
  const first = new Int32Array(value.length);
  const end = new Int32Array(value.length);
  const variables = new IntList();
  const chain = new IntList();
  for (let j = 0; j < n; j++) {
    variables.push((first[firstVariable + j] = j));
    end[firstVariable + j] = j + 1;
  }
  /** Where each variable last got an entry. */
  const latest = new Int32Array(n);
  for (let i = 0, e = 0; i < code.length; i++) {
    const last = e + edgesOf(code[i]);
    first[i] = variables.length;
    for (; isNeeded[i] && e < last; e++) {
      for (let from = first[operand[e]]; from < end[operand[e]]; from++) {
        const j = variables.at(from);
        if (latest[j] < first[i]) latest[j] = variables.push(j);
        chain.push(latest[j]);
        chain.push(from);
        chain.push(e);
      }
      if (chain.length > 3 * mostLinks) return undefined;
    }
    end[i] = variables.length;
    e = last;
  }
  return { first, end, variables: variables.toArray(), chain: chain.toArray() };
}

/** Finds the distinct positions of the products, by sorting them into columns. */
function placeProducts(
  terms: Int32Array,
  variables: Int32Array,
  products: number,
  n: number,
): Pick<HessianPlan, "rows" | "cols" | "targets"> {
  const targets = new Int32Array(products);
  const columns = new Int32Array(products);
  for (let t = 0, k = 0; t < terms.length; t += TERM_FIELDS) {
    const isMixed = terms[t + 3] === Pair.AB;
    for (let p = terms[t + 4]; p < terms[t + 5]; p++) {
      for (let q = terms[t + 6], end = isMixed ? terms[t + 7] : p + 1; q < end; q++, k++) {
        const row = Math.max(variables[p], variables[q]);
        targets[k] = isMixed && variables[p] === variables[q] ? ~row : row;
        columns[k] = Math.min(variables[p], variables[q]);
      }
    }
  }
  const { start, items } = bucket(columns, n);
  const rows = new IntList();
  const cols = new IntList();
  const latest = new Int32Array(n).fill(-1);
  for (let j = 0; j < n; j++) {
    for (let at = start[j], firstEntry = rows.length; at < start[j + 1]; at++) {
      const target = targets[items[at]];
      const row = target < 0 ? ~target : target;
      if (latest[row] < firstEntry) {
        latest[row] = rows.push(row);
        cols.push(j);
      }
      targets[items[at]] = target < 0 ? ~latest[row] : latest[row];
    }
  }
  return { rows: rows.toArray(), cols: cols.toArray(), targets };
}
