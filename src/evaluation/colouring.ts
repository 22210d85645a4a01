import { bucket } from "../linalg/buckets.js";

/**
 * Curtis, Powell and Reid's grouping: columns can be perturbed together unless one of them has a
 * wanted entry in a row that another also touches. `rows` and `cols` place each entry, or are −1
 * for one to pass over. Returns each column's group, or −1 if nothing in it is wanted.
 */
export function colourColumns(
  rows: Int32Array,
  cols: Int32Array,
  wanted: Uint8Array,
  m: number,
  n: number,
): Int32Array {
  const byColumn = bucket(cols, n);
  const byRow = bucket(rows, m);
  const wantedByRow = bucket(
    rows.map((i, e) => (wanted[e] ? i : -1)),
    m,
  );
  const colour = new Int32Array(n).fill(-1);
  const barredFor = new Int32Array(n).fill(-1);
  for (let j = 0; j < n; j++) {
    const entries = byColumn.items.subarray(byColumn.start[j], byColumn.start[j + 1]);
    if (!entries.some((e) => wanted[e])) continue;
    for (const e of entries) {
      const { start, items } = wanted[e] ? byRow : wantedByRow;
      for (let k = start[rows[e]]; k < start[rows[e] + 1]; k++) {
        const taken = colour[cols[items[k]]];
        if (taken >= 0) barredFor[taken] = j;
      }
    }
    do colour[j]++;
    while (barredFor[colour[j]] === j);
  }
  return colour;
}
