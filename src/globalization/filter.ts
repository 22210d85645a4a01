/** Fletcher and Leyffer's filter: pairs of a violation and a value that no later pair may exceed in both. */
export class Filter {
  private readonly pairs: number[] = [];

  clear(): void {
    this.pairs.length = 0;
  }

  add(violation: number, value: number): void {
    const { pairs } = this;
    // A run that gets on leaves one pair, and not one for each iteration.
    while (
      pairs.length > 0 &&
      violation <= pairs[pairs.length - 2] &&
      value <= pairs[pairs.length - 1]
    )
      pairs.length -= 2;
    pairs.push(violation, value);
  }

  /** Whether each pair is beaten in one of its two figures. A tie does not count. */
  isBeatenBy(violation: number, value: number): boolean {
    const { pairs } = this;
    for (let k = pairs.length - 2; k >= 0; k -= 2)
      if (violation >= pairs[k] && value >= pairs[k + 1]) return false;
    return true;
  }

  admits(violation: number, value: number): boolean {
    const { pairs } = this;
    for (let k = pairs.length - 2; k >= 0; k -= 2)
      if (violation > pairs[k] && value > pairs[k + 1]) return false;
    return true;
  }
}
