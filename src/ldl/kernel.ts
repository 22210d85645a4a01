import { KERNEL_BINARY } from "./kernel-binary.js";

/** Below this many multiplications, the call into WebAssembly costs more than it saves. */
const FEW_PRODUCTS = 150;
/** A front of fewer rows gains too little to be worth compiling the module for. */
const SMALLEST_SIMD_FRONT = 16;
const PAGE_DOUBLES = 8192;

type Update = (
  size: number,
  first: number,
  end: number,
  pivot: number,
  depth: number,
  w: number,
  packed: number,
) => void;

/** The little of WebAssembly that is used here. The ES2022 library leaves it out. */
interface Runtime {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: { update: Update } };
}

let compiled: object | undefined;

/** The room in which a front is factorized, and the update that takes nearly all the time there. */
export class Kernel {
  memory: Float64Array = new Float64Array(0);

  private simd: Update | undefined = undefined;

  constructor(private mayUseSimd: boolean) {}

  get usesSimd(): boolean {
    return this.simd !== undefined;
  }

  /** Makes room for this many doubles, for a front of the given size. */
  reserve(doubles: number, size: number): void {
    const wantsSimd = this.mayUseSimd && size >= SMALLEST_SIMD_FRONT;
    if (doubles <= this.memory.length && (this.simd || !wantsSimd)) return;
    const length = Math.max(Math.ceil(1.5 * doubles), this.memory.length);
    if ((wantsSimd || this.simd) && this.instantiate(length)) return;
    this.memory = new Float64Array(length);
  }

  /**
   * C −= L Wᵀ in the lower triangle of columns `first` up to `end`, of a front that is stored by
   * columns from offset 0. L is its `depth` columns from `pivot` on, and W has as many at offset `w`.
   */
  update(size: number, first: number, end: number, pivot: number, depth: number, w: number): void {
    if (this.simd && (size - first) * (end - first) * depth > FEW_PRODUCTS) {
      this.simd(size, first, end, pivot, depth, w, w + depth * size);
    } else {
      updatePlainly(this.memory, size, first, end, pivot, depth, w);
    }
  }

  /**
   * Growing a memory would detach its buffer, after which V8 checks every typed array in the process.
   * So a larger one replaces it. This fails without SIMD, or under a strict content security policy.
   */
  private instantiate(doubles: number): boolean {
    try {
      const { Module, Memory, Instance } = (globalThis as unknown as { WebAssembly: Runtime })
        .WebAssembly;
      compiled ??= new Module(Uint8Array.from(atob(KERNEL_BINARY), (byte) => byte.charCodeAt(0)));
      const memory = new Memory({ initial: Math.ceil(doubles / PAGE_DOUBLES) });
      this.simd = new Instance(compiled, { env: { memory } }).exports.update;
      this.memory = new Float64Array(memory.buffer);
    } catch {
      this.simd = undefined;
      this.mayUseSimd = false;
    }
    return this.mayUseSimd;
  }
}

function updatePlainly(
  a: Float64Array,
  size: number,
  first: number,
  end: number,
  pivot: number,
  depth: number,
  w: number,
): void {
  const l = pivot * size;
  for (let j = first; j < end; j++) {
    const c = j * size;
    let i = j;
    if (depth === 1) {
      for (const factor = a[w + j]; i < size; i++) a[c + i] -= a[l + i] * factor;
    }
    for (; i + 3 < size; i += 4) {
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let t = 0, at = l + i, wt = w + j; t < depth; t++, at += size, wt += size) {
        const factor = a[wt];
        s0 += a[at] * factor;
        s1 += a[at + 1] * factor;
        s2 += a[at + 2] * factor;
        s3 += a[at + 3] * factor;
      }
      a[c + i] -= s0;
      a[c + i + 1] -= s1;
      a[c + i + 2] -= s2;
      a[c + i + 3] -= s3;
    }
    for (; i < size; i++) {
      let sum = 0;
      for (let t = 0; t < depth; t++) sum += a[l + t * size + i] * a[w + t * size + j];
      a[c + i] -= sum;
    }
  }
}
