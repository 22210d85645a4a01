/** Fletcher and Leyffer's filter: pairs of a violation and a value that no later pair may exceed in both. */
export class Filter {
  private readonly pairs: number[] = [];

  clear(): void {
    this.pairs.length = 0;
  }

  add(violation: number, value: number): void {
    this.pairs.push(violation, value);
  }

  admits(violation: number, value: number): boolean {
    const { pairs } = this;
    for (let k = pairs.length - 2; k >= 0; k -= 2)
      if (violation > pairs[k] && value > pairs[k + 1]) return false;
    return true;
  }
}
