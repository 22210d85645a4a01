// What src/ldl/kernel/primitives.ts is to JavaScript: arrays as bare addresses, and loops in SIMD.

import { updateBlock } from "./update";

export type Int = i32;
export type Real = f64;

@unmanaged
export class Ints {
  @inline @operator("[]") get(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((i as usize) << 2));
  }

  @inline @operator("[]=") set(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((i as usize) << 2), value);
  }
}

@unmanaged
export class Reals {
  @inline @operator("[]") get(i: i32): f64 {
    return load<f64>(address(this, i));
  }

  @inline @operator("[]=") set(i: i32, value: f64): void {
    store<f64>(address(this, i), value);
  }
}

function address(x: Reals, i: i32): usize {
  return changetype<usize>(x) + ((i as usize) << 3);
}

/** Objects come from the heap, which has this much room. Arrays follow it, in memory that is still zero. */
let used: usize = 4096;

function allocate(bytes: usize): usize {
  const at = used;
  used += (bytes + 15) & ~15;
  return at;
}

export function ints(length: i32): Ints {
  return changetype<Ints>(allocate((length as usize) << 2));
}

export function reals(length: i32): Reals {
  return changetype<Reals>(allocate((length as usize) << 3));
}

export function clear(n: i32, x: Reals, i: i32): void {
  let at = address(x, i);
  for (; n > 1; n -= 2, at += 16) v128.store(at, f64x2.splat(0));
  if (n > 0) store<f64>(at, 0);
}

export function copy(n: i32, x: Reals, i: i32, y: Reals, j: i32): void {
  let from = address(x, i);
  let to = address(y, j);
  for (; n > 1; n -= 2, from += 16, to += 16) v128.store(to, v128.load(from));
  if (n > 0) store<f64>(to, load<f64>(from));
}

export function subtract(n: i32, a: f64, x: Reals, i: i32, y: Reals, j: i32): void {
  const factor = f64x2.splat(a);
  let from = address(x, i);
  let to = address(y, j);
  for (; n > 1; n -= 2, from += 16, to += 16)
    v128.store(to, f64x2.sub(v128.load(to), f64x2.mul(factor, v128.load(from))));
  if (n > 0) store<f64>(to, load<f64>(to) - a * load<f64>(from));
}

export function dot(n: i32, x: Reals, i: i32, y: Reals, j: i32): f64 {
  let sums = f64x2.splat(0);
  let p = address(x, i);
  let q = address(y, j);
  for (; n > 1; n -= 2, p += 16, q += 16)
    sums = f64x2.add(sums, f64x2.mul(v128.load(p), v128.load(q)));
  const sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  return n > 0 ? sum + load<f64>(p) * load<f64>(q) : sum;
}

export function update(
  a: Reals,
  size: i32,
  first: i32,
  end: i32,
  pivot: i32,
  depth: i32,
  w: i32,
): void {
  updateBlock(address(a, 0), size, first, end, address(a, pivot * size), depth, address(a, w));
}
