import type { Arena } from "./arena.js";

/** Lists of items under integer keys: those of key k are `items[start[k]]` up to `start[k + 1]`. */
export interface Buckets {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Sorts the items 0, 1, … by their keys, stably, leaving out those whose key is negative. */
export function bucket(keys: Int32Array, keyCount: number, arena?: Arena): Buckets {
  const start = arena?.ints(keyCount + 2) ?? new Int32Array(keyCount + 2);
  for (let item = 0; item < keys.length; item++) if (keys[item] >= 0) start[keys[item] + 2]++;
  for (let k = 0; k < keyCount; k++) start[k + 2] += start[k + 1];
  const items = arena?.ints(start[keyCount + 1]) ?? new Int32Array(start[keyCount + 1]);
  for (let item = 0; item < keys.length; item++) {
    if (keys[item] >= 0) items[start[keys[item] + 1]++] = item;
  }
  return { start: start.subarray(0, keyCount + 1), items };
}
