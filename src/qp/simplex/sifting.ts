import { State } from "../../core/method.js";
import { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { SIFTED_PER_ROW } from "../tuning.js";
import type { WorkingSet } from "../working-set.js";

/**
 * Sifting (Bixby, Gregory, Lustig, Marsten and Shanno): the rows without the columns that are far from
 * entering. Only a column that rests on its one bound can go, if each of its rows has enough cheaper ones.
 */
export function sift(set: WorkingSet, d: Float64Array): SparseMatrix {
  const { n, m, size, rows, state, lower, upper } = set;
  const stays = new Uint8Array(size).map(
    (_, j) => +(j >= n || state[j] > State.AtUpper || upper[j] - lower[j] < Infinity),
  );
  for (let i = 0; i < m; i++) keepCheapest(set, i, d, stays);
  const { start, index, values } = rows;
  const kept = new SparseMatrix(size, m, start.slice(), index.slice(), values.slice());
  for (let i = 0; i < m; i++)
    kept.start[i + 1] = pack(kept, kept.start[i], start[i], start[i + 1], stays);
  return kept;
}

function keepCheapest(
  { rows, state }: WorkingSet,
  i: number,
  d: Float64Array,
  stays: Uint8Array,
): void {
  const { start, index } = rows;
  const least = new Float64Array(SIFTED_PER_ROW).fill(Infinity);
  const last = SIFTED_PER_ROW - 1;
  for (let k = start[i]; k < start[i + 1]; k++) {
    const room = Math.abs(d[index[k]]);
    if (room >= least[last] || state[index[k]] > State.AtUpper) continue;
    let place = last;
    for (; place > 0 && least[place - 1] > room; place--) least[place] = least[place - 1];
    least[place] = room;
  }
  for (let k = start[i]; k < start[i + 1]; k++)
    if (Math.abs(d[index[k]]) <= least[last]) stays[index[k]] = 1;
}

/** Moves the entries that stay, from `first` up to `end`, back to `to`. Returns where they end. */
function pack(
  { index, values }: SparseMatrix,
  to: number,
  first: number,
  end: number,
  stays: Uint8Array,
): number {
  for (let k = first; k < end; k++) {
    values[to] = values[k];
    index[to] = index[k];
    to += stays[index[k]];
  }
  return to;
}
