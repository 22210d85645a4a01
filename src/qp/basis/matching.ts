import type { WorkingSet } from "../working-set.js";
import { LONGEST_SEARCH } from "../tuning.js";

/**
 * A free column for each row, from the pattern alone and without a factorization: each row takes its
 * largest entry, and others move over where it has none left. A row that finds none gets its slack.
 */
export function matchRows(set: WorkingSet): Int32Array {
  const { m, n, size, lower, upper } = set;
  const { start, index, values } = set.rows;
  const chosen = new Int32Array(m).fill(-1);
  const rowOf = new Int32Array(size).fill(-1);
  const isCandidate = (j: number): boolean => set.isFree(j) && lower[j] < upper[j];

  const largestOpen = (i: number): number => {
    if (isCandidate(n + i) && rowOf[n + i] < 0) return n + i;
    let best = -1;
    for (let k = start[i], largest = 0; k < start[i + 1]; k++) {
      if (Math.abs(values[k]) <= largest || rowOf[index[k]] >= 0 || !isCandidate(index[k]))
        continue;
      largest = Math.abs(values[k]);
      best = index[k];
    }
    return best;
  };

  const reachedFrom = new Int32Array(m);
  const searchOf = new Int32Array(m).fill(-1);
  for (let root = 0; root < m; root++) {
    const queue = [root];
    for (let q = 0; q < queue.length && chosen[root] < 0; q++) {
      let i = queue[q];
      let j = largestOpen(i);
      for (let k = start[i]; j < 0 && k < start[i + 1] && queue.length < LONGEST_SEARCH; k++) {
        const holder = rowOf[index[k]];
        if (holder < 0 || values[k] === 0 || searchOf[holder] === root) continue;
        searchOf[holder] = root;
        reachedFrom[holder] = i;
        queue.push(holder);
      }
      // Each row on the path takes the column that the one after it gives up.
      for (let freed; j >= 0; j = freed, i = reachedFrom[i]) {
        freed = chosen[i];
        rowOf[(chosen[i] = j)] = i;
      }
    }
  }
  return chosen.map((j, i) => (j < 0 ? n + i : j));
}
