import type { Arena } from "../linalg/arena.js";
import { SparseMatrix } from "../linalg/sparse-matrix.js";
import type { Coordinates } from "../problem/problem.js";
import type { Layout } from "./layout.js";
import { Repeats } from "./repeats.js";

/** Both triangles of Q over the nonlinear variables, from one triangle or both of the user's. */
export function symmetricMatrix(
  Q: Coordinates,
  base: number,
  { columnOf, nonlinearVariables: size }: Layout,
  warnings: string[],
  arena: Arena,
): SparseMatrix {
  const entries = Q.values.length;
  const rowOf = (e: number): number => columnOf[Q.rows[e] - base];
  const colOf = (e: number): number => columnOf[Q.cols[e] - base];

  // List the entries by the column that they have in the lower triangle. Links count from 1.
  const first = arena.ints(size);
  const next = arena.ints(entries);
  for (let e = entries - 1; e >= 0; e--) {
    const j = Math.min(rowOf(e), colOf(e));
    next[e] = first[j];
    first[j] = e + 1;
  }

  const repeats = new Repeats("Q", Q);
  const start = arena.ints(size + 2);
  const seen = arena.ints(2 * size);
  const kept: number[] = [];
  for (let j = 0; j < size; j++) {
    const earlierHere = (at: number): number => {
      const e = seen[at] - 1;
      return e >= 0 && Math.min(rowOf(e), colOf(e)) === j ? e : -1;
    };
    for (let e = first[j] - 1; e >= 0; e = next[e] - 1) {
      const i = Math.max(rowOf(e), colOf(e));
      const at = 2 * i + (rowOf(e) === i ? 0 : 1);
      const same = earlierHere(at);
      const mirror = earlierHere(at ^ 1);
      seen[at] = e + 1;
      if (same >= 0 || mirror >= 0) {
        repeats.note(same >= 0 ? same : mirror, e);
        continue;
      }
      kept.push(e);
      start[j + 2]++;
      if (i !== j) start[i + 2]++;
    }
  }
  repeats.report(warnings);

  for (let j = 0; j < size; j++) start[j + 2] += start[j + 1];
  const index = arena.ints(start[size + 1]);
  const values = arena.floats(index.length);
  const put = (i: number, j: number, value: number): void => {
    index[start[j + 1]] = i;
    values[start[j + 1]++] = value;
  };
  for (const e of kept) {
    put(rowOf(e), colOf(e), Q.values[e]);
    if (rowOf(e) !== colOf(e)) put(colOf(e), rowOf(e), Q.values[e]);
  }
  return new SparseMatrix(size, size, start, index, values);
}
