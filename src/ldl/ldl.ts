import { LARGEST_FACTOR } from "../linalg/arena.js";
import { HEARTBEAT, type Sliced } from "../linalg/slices.js";
import { isEqual } from "../linalg/vector.js";
import { type Instance, instantiate, intsOf, PLAIN, realsOf } from "./instance.js";
import { Factors, IntArray, RealArray, Tally } from "./kernel/exports.js";
import { frontRoom } from "./kernel/front.js";
import { Advance, type Multifrontal } from "./kernel/multifrontal.js";
import type { Analysis } from "./symbolic.js";

/** A factor with fewer entries does not repay making an instance of the WebAssembly module. */
const FEWEST_FOR_MODULE = 400;
/** The room beyond what the analysis foresees, for delayed pivots: a factor, and some rows in each front. */
const ROOM = 2;
const SPARE_ROWS = 40;

/** The numbers of negative and of zero eigenvalues. */
export interface Inertia {
  readonly negative: number;
  readonly zero: number;
}

/** A kernel that is set up for one analysis, with views of its arrays. */
interface Workspace extends Instance {
  readonly state: Multifrontal;
  readonly diagonal: Float64Array;
  readonly values: Float64Array;
  readonly x: Float64Array;
}

/**
 * The factors P L D Lᵀ Pᵀ of a sparse symmetric matrix, definite or not. The caller fills `diagonal` and
 * `values` in the order of the analysis, and vectors use it too.
 */
export class SparseLdl {
  /** An infinite entry takes its row and column out: they count in no inertia, and the unknown is zero. */
  readonly diagonal: Float64Array;
  readonly values: Float64Array;
  private work: Workspace;
  private room = ROOM;
  /** The threshold of the factors in hand, or NaN while there are none. */
  private threshold = NaN;

  constructor(
    readonly analysis: Analysis,
    private readonly mayUseModule = analysis.factorNonzeros >= FEWEST_FOR_MODULE,
  ) {
    this.diagonal = new Float64Array(analysis.size);
    this.values = new Float64Array(analysis.index.length);
    this.work = this.setUp();
  }

  get usesModule(): boolean {
    return this.work.buffer !== undefined;
  }

  /** The entries of L. */
  get nonzeros(): number {
    return this.work.kernel.tally(this.work.state, Tally.Nonzeros);
  }

  /** The rows in the order in which they were pivots. */
  get pivotOrder(): Int32Array {
    const { work } = this;
    return intsOf(work, work.kernel.intArray(work.state, IntArray.PivotOrder), this.analysis.size);
  }

  /** A larger `threshold`, up to 0.1, gives stabler factors and more fill. Factors that still hold are kept. */
  *factorize(threshold: number): Sliced<Inertia> {
    if (!(threshold === this.threshold && this.isUnchanged)) {
      this.threshold = NaN;
      for (let progress = this.start(threshold); progress !== Advance.Done;) {
        yield HEARTBEAT;
        if (progress === Advance.NeedsRoom) {
          this.room *= ROOM;
          this.work = this.setUp();
        }
        progress =
          progress === Advance.Paused
            ? this.work.kernel.advance(this.work.state)
            : this.start(threshold);
      }
      this.threshold = threshold;
    }
    const { kernel, state } = this.work;
    return { negative: kernel.tally(state, Tally.Negative), zero: kernel.tally(state, Tally.Zero) };
  }

  /** Overwrites b with the solution, or with that for some of the three factors. */
  solve(b: Float64Array, factors = Factors.Lower | Factors.Diagonal | Factors.Upper): void {
    const { kernel, state, x } = this.work;
    x.set(b);
    kernel.substitute(state, factors);
    b.set(x);
  }

  /** The same, with iterative refinement until the backward error is within `accuracy`. Returns that error. */
  solveAccurately(b: Float64Array, accuracy: number): number {
    const { kernel, state, x } = this.work;
    x.set(b);
    const error = kernel.refine(state, accuracy);
    b.set(x);
    return error;
  }

  /** The kernel's copy has zeros in the rows that are out. */
  private get isUnchanged(): boolean {
    const { diagonal, values, work } = this;
    const { size, start, index } = this.analysis;
    if (!isEqual(size, diagonal, work.diagonal)) return false;
    for (let j = 0; j < size; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        if (values[k] !== work.values[k] && Number.isFinite(diagonal[j] * diagonal[index[k]]))
          return false;
      }
    }
    return true;
  }

  private start(threshold: number): Advance {
    const { kernel, state, diagonal, values } = this.work;
    diagonal.set(this.diagonal);
    values.set(this.values);
    kernel.begin(state, threshold);
    return kernel.advance(state);
  }

  private setUp(): Workspace {
    const { analysis, room } = this;
    const { size, start, index, fronts, factorNonzeros } = analysis;
    const { count, rows } = fronts;

    const spare = SPARE_ROWS * room;
    const largest = Math.min(size, Math.ceil(Math.sqrt(room) * fronts.largest) + spare);
    const valueRoom = Math.min(
      room * (factorNonzeros + size) + spare * spare,
      Math.ceil(0.5 * size * size),
    );
    const rowRoom = room * (rows.length + size) + spare;
    const stackRoom = room * fronts.largestStack + spare * spare;
    if (
      Math.max(valueRoom, largest * largest, stackRoom) > room * LARGEST_FACTOR ||
      valueRoom > ROOM * LARGEST_FACTOR
    )
      throw new RangeError("The factors would not fit in memory.");
    const doubles = valueRoom + frontRoom(largest) + stackRoom + index.length + 12 * (size + 4);
    const integers = rowRoom + 2 * (index.length + rows.length) + 14 * (size + 8);
    const instance = this.mayUseModule ? instantiate(8 * doubles + 4 * integers) : PLAIN;
    const { kernel } = instance;
    const state = kernel.create(
      size,
      index.length,
      count,
      rows.length,
      valueRoom,
      rowRoom,
      largest,
      stackRoom,
    );
    const structure = [
      start,
      index,
      fronts.firstPivot,
      fronts.rowStart,
      fronts.children,
      rows,
      fronts.placeInParent,
      fronts.placeOfEntry,
    ];
    structure.forEach((array, which: IntArray) =>
      intsOf(instance, kernel.intArray(state, which), array.length).set(array),
    );
    const view = (which: RealArray, length: number): Float64Array =>
      realsOf(instance, kernel.realArray(state, which), length);
    return {
      kernel,
      buffer: instance.buffer,
      state,
      diagonal: view(RealArray.Diagonal, size),
      values: view(RealArray.Values, index.length),
      x: view(RealArray.Vector, size),
    };
  }
}
