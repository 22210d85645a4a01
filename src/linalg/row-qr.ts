import type { Arena } from "./arena.js";
import { UpperTriangle } from "./upper-triangle.js";

/** Rows are taken in blocks that stay in the cache, and are long enough to pay for each reflection. */
const BLOCK = 64;

/**
 * The factor R of a tall matrix A = QR, and c = Qᵀb, by Householder reflections on a few rows at a
 * time. Neither A nor Q is stored.
 */
export class RowQr {
  /** Valid after `finish`, as `c` is. Until then, c is its last column. */
  readonly R: UpperTriangle;
  readonly c: Float64Array;
  /** The rows in hand, by columns. */
  private readonly block: Float64Array;
  private count = 0;

  constructor(
    private readonly size: number,
    arena: Arena,
  ) {
    this.R = new UpperTriangle(size + 1, arena);
    this.c = arena.floats(size + 1);
    this.block = arena.floats((size + 1) * BLOCK);
  }

  /** Starts with no rows, or with those that another has taken. */
  begin(from?: RowQr): void {
    if (from) this.R.copyFrom(from.R);
    else this.R.setIdentity(this.size + 1, 0);
    this.R.size = this.size + 1;
  }

  /** Sets an entry of the next row. */
  set(j: number, value: number): void {
    this.block[j * BLOCK + this.count] = value;
  }

  /** Ends that row with its entry of b. */
  endRow(b: number): void {
    this.set(this.size, b);
    if (++this.count === BLOCK) this.flush();
  }

  finish(): void {
    this.flush();
    this.R.readColumn(this.size, this.c);
    this.R.size = this.size;
  }

  private flush(): void {
    this.R.absorbRows(this.count, this.block, BLOCK);
    this.block.fill(0);
    this.count = 0;
  }
}
