import { KERNEL_BINARY } from "./kernel-binary.js";
import * as plain from "./kernel/exports.js";

const PAGE_BYTES = 65536;
/** Named as strings, so that the build for browsers does not shorten them. */
const EXPORTS = [
  "create",
  "intArray",
  "realArray",
  "tally",
  "begin",
  "advance",
  "substitute",
  "refine",
] as const;

/** The little of WebAssembly that is used here. The ES2022 library leaves it out. */
interface Runtime {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Instance["kernel"] };
}

/** The kernel with a memory of its own, in WebAssembly or in plain JavaScript. */
export interface Instance {
  readonly kernel: Pick<typeof plain, (typeof EXPORTS)[number]>;
  /** Where the arrays are, if the kernel gives addresses for them. */
  readonly buffer?: ArrayBuffer;
}

export const PLAIN: Instance = { kernel: plain };

/** Null once compiling has failed, as it does without SIMD or under a strict content security policy. */
let compiled: object | null | undefined;

/**
 * Growing a memory would detach its buffer, after which V8 checks every typed array in the process.
 * So each instance gets all that it may need, and pays only for the pages that it touches.
 */
export function instantiate(bytes: number): Instance {
  const runtime = (globalThis as unknown as { WebAssembly?: Runtime }).WebAssembly;
  if (!runtime || compiled === null) return PLAIN;
  try {
    compiled ??= new runtime.Module(
      Uint8Array.from(atob(KERNEL_BINARY), (byte) => byte.charCodeAt(0)),
    );
    const memory = new runtime.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) + 1 });
    const { exports } = new runtime.Instance(compiled, { env: { memory } });
    return EXPORTS.every((name) => name in exports)
      ? { kernel: exports, buffer: memory.buffer }
      : PLAIN;
  } catch {
    compiled ??= null;
    return PLAIN;
  }
}

export function intsOf({ buffer }: Instance, array: Int32Array, length: number): Int32Array {
  return buffer ? new Int32Array(buffer, Number(array) >>> 0, length) : array;
}

export function realsOf({ buffer }: Instance, array: Float64Array, length: number): Float64Array {
  return buffer ? new Float64Array(buffer, Number(array) >>> 0, length) : array;
}
