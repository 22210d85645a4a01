import type { StandardForm } from "../core/standard-form.js";
import { bucket } from "../linalg/buckets.js";
import { IntList } from "../linalg/int-list.js";
import { LONGEST_SHORT } from "./tuning.js";

/** The nonlinear rows, and then the objective, each with the variables that its row of G lists. */
export class Elements {
  readonly count: number;
  /**
   * Element i has the entries `start[i]` up to `start[i + 1]`, each a variable and its slot in the
   * Jacobian.
   */
  readonly start: Int32Array;
  readonly variables: Int32Array;
  readonly slots: Int32Array;

  constructor({
    G,
    Q,
    slots,
    problem,
    rowOf,
    columnOf,
    m,
    nonlinearRows,
    nonlinearVariables,
    matrix,
  }: StandardForm) {
    const base = problem.indexBase ?? 0;
    const inA = slots.length - G.rows.length;
    // Q is part of the objective's gradient, whichever variables G lists.
    const keys = new Int32Array(G.rows.length + (Q ? nonlinearVariables : 0)).fill(nonlinearRows);
    for (let e = 0; e < G.rows.length; e++) {
      const i = rowOf[G.rows[e] - base];
      keys[e] = slots[inA + e] < 0 || (Q && i === m) ? -1 : Math.min(i, nonlinearRows);
    }
    const { start, items } = bucket(keys, (this.count = nonlinearRows + 1));
    const listed = items.subarray(0, start[this.count]);
    this.start = start;
    this.variables = listed.map((e) =>
      e < G.rows.length ? columnOf[G.cols[e] - base] : e - G.rows.length,
    );
    this.slots = listed.map((e) =>
      e < G.rows.length ? slots[inA + e] : matrix.nonzeros + e - G.rows.length,
    );
  }

  length(i: number): number {
    return this.start[i + 1] - this.start[i];
  }

  isShort(i: number): boolean {
    return this.length(i) <= LONGEST_SHORT;
  }

  /** The entries that element i stores: a packed lower triangle, or a diagonal. */
  storage(i: number): number {
    const length = this.length(i);
    return this.isShort(i) ? (length * (length + 1)) / 2 : length;
  }

  /** The pattern of the sum, and where each stored entry goes in it: off the diagonal, or at ~j on it. */
  pattern(size: number): { rows: Int32Array; cols: Int32Array; targets: Int32Array } {
    const { count, start, variables } = this;
    const [early, late] = [new IntList(), new IntList()];
    for (let i = 0; i < count; i++) {
      for (let a = start[i]; a < start[i + 1]; a++) {
        for (let b = this.isShort(i) ? start[i] : a; b <= a; b++) {
          early.push(Math.min(variables[a], variables[b]));
          late.push(Math.max(variables[a], variables[b]));
        }
      }
    }
    const targets = late.toArray();
    const { start: first, items } = bucket(early.toArray(), size);
    const [rows, cols] = [new IntList(), new IntList()];
    const latest = new Int32Array(size).fill(-1);
    for (let j = 0; j < size; j++) {
      for (let k = first[j], begun = rows.length; k < first[j + 1]; k++) {
        const i = targets[items[k]];
        if (i !== j && latest[i] < begun) latest[i] = (cols.push(j), rows.push(i));
        targets[items[k]] = i === j ? ~j : latest[i];
      }
    }
    return { rows: rows.toArray(), cols: cols.toArray(), targets };
  }
}
