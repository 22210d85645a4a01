import { grown } from "./vector.js";

/** A list of integers that grows, at four bytes each. */
export class IntList {
  length = 0;
  private items = new Int32Array(16);

  at(k: number): number {
    return this.items[k];
  }

  /** Returns the item's place. */
  push(item: number): number {
    if (this.length === this.items.length) this.items = grown(this.items, 2 * this.length);
    this.items[this.length] = item;
    return this.length++;
  }

  toArray(): Int32Array {
    return this.items.slice(0, this.length);
  }
}
