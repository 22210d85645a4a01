import { REAL_ZERO } from "../../linalg/vector.js";

/**
 * Variables that linear equations tie together, as a forest: each is `factor` times its parent plus
 * `offset`. The smaller tree goes under the larger, so that paths stay short without being compressed,
 * and every link can be undone.
 */
export class Aliases {
  readonly parent: Int32Array;
  readonly factor: Float64Array;
  readonly offset: Float64Array;
  /** From the last `find`: the variable is `slope` times its root plus `shift`. */
  slope = 1.0;
  shift = REAL_ZERO;
  /** For a root: its tree's variables, and the least and the largest size of a slope among them. */
  readonly members: Int32Array;
  private readonly least: Float64Array;
  private readonly largest: Float64Array;

  constructor(n: number) {
    this.parent = new Int32Array(n).fill(-1);
    this.factor = new Float64Array(n);
    this.offset = new Float64Array(n);
    this.members = new Int32Array(n).fill(1);
    this.least = new Float64Array(n).fill(1);
    this.largest = new Float64Array(n).fill(1);
  }

  /** The root of j. */
  find(j: number): number {
    const { parent, factor, offset } = this;
    let slope = 1;
    let shift = 0;
    for (; parent[j] >= 0; j = parent[j]) {
      shift += slope * offset[j];
      slope *= factor[j];
    }
    this.slope = slope;
    this.shift = shift;
    return j;
  }

  /** The ratio between the slopes of one tree, if root k became `factor` times root j. */
  spread(k: number, j: number, factor: number): number {
    const { least, largest } = this;
    const size = Math.abs(factor);
    return Math.max(largest[j], size * largest[k]) / Math.min(least[j], size * least[k]);
  }

  link(k: number, j: number, factor: number, offset: number): void {
    const { least, largest } = this;
    this.parent[k] = j;
    this.factor[k] = factor;
    this.offset[k] = offset;
    this.members[j] += this.members[k];
    least[j] = Math.min(least[j], Math.abs(factor) * least[k]);
    largest[j] = Math.max(largest[j], Math.abs(factor) * largest[k]);
  }
}
