/** A buffer costs as much as fifty views of one, so small arrays share chunks of this size. */
const CHUNK_BYTES = 16384;
/** A tiny problem fits in less, and clearing memory that it never uses would show in its time. */
const FIRST_CHUNK_BYTES = 6144;
/** The most entries in one factor: 2 GB. A system may grant more, and then kill the process that uses it. */
export const LARGEST_FACTOR = 2.5e8;

/** Whether an error is the platform's refusal to allocate. Engines word it differently. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof RangeError && /alloc|memory|array ?(buffer )?length/i.test(error.message);
}

const NO_FLOATS = new Float64Array(0);
const NO_INTS = new Int32Array(0);

/** Hands out zeroed typed arrays, carving the small ones from a few shared buffers. */
export class Arena {
  private chunk = new ArrayBuffer(FIRST_CHUNK_BYTES);
  private capacity = FIRST_CHUNK_BYTES;
  private used = 0;

  floats(length: number): Float64Array {
    if (length === 0) return NO_FLOATS;
    const offset = this.claim(8 * length);
    return offset < 0 ? new Float64Array(length) : new Float64Array(this.chunk, offset, length);
  }

  ints(length: number): Int32Array {
    if (length === 0) return NO_INTS;
    const offset = this.claim(4 * length);
    return offset < 0 ? new Int32Array(length) : new Int32Array(this.chunk, offset, length);
  }

  /** Part of an array. */
  view(array: Float64Array, first: number, length: number): Float64Array {
    if (length === 0) return NO_FLOATS;
    return new Float64Array(array.buffer, array.byteOffset + 8 * first, length);
  }

  /** The offset of `bytes` in the current chunk, or −1 if they deserve a buffer of their own. */
  private claim(bytes: number): number {
    if (bytes > CHUNK_BYTES / 2) return -1;
    if (this.used + bytes > this.capacity) {
      this.chunk = new ArrayBuffer((this.capacity = CHUNK_BYTES));
      this.used = 0;
    }
    const offset = this.used;
    this.used += (bytes + 7) & ~7;
    return offset;
  }
}
