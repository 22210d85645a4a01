import type { Arena } from "./arena.js";
import { fillInts } from "./vector.js";

/** Doubly linked lists that group items by a count. −1 ends a list. */
export class CountLists {
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** The item before, or −2 − count for the first of its list. */
  private readonly previous: Int32Array;

  constructor(items: number, largestCount: number, arena: Arena) {
    this.first = arena.ints(largestCount + 1);
    this.next = arena.ints(items);
    this.previous = arena.ints(items);
  }

  reset(): void {
    fillInts(this.first.length, -1, this.first);
  }

  insert(item: number, count: number): void {
    const after = this.first[count];
    this.first[count] = item;
    this.next[item] = after;
    this.previous[item] = -2 - count;
    if (after >= 0) this.previous[after] = item;
  }

  remove(item: number): void {
    const before = this.previous[item];
    const after = this.next[item];
    if (before >= 0) this.next[before] = after;
    else this.first[-2 - before] = after;
    if (after >= 0) this.previous[after] = before;
  }

  move(item: number, count: number): void {
    this.remove(item);
    this.insert(item, count);
  }
}
