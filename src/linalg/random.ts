/** A small seeded generator (Mulberry32), so that the same input gives the same run. */
export class Random {
  constructor(private state: number) {}

  /** Uniform on [0, 1). */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let t = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  /** Of size between ½ and 1, with either sign: irregular, but never close to zero. */
  irregular(): number {
    const u = this.next();
    return u < 0.5 ? u - 1 : u;
  }
}
