// The dense update of a front, which takes nearly all the time in a large one.

/** `front`, `pivots` and `w` are addresses. After W there is scratch for (size + 3) · depth doubles. */
export function updateBlock(
  front: usize,
  size: i32,
  first: i32,
  end: i32,
  pivots: usize,
  depth: i32,
  w: usize,
): void {
  const stride = (size as usize) << 3;
  const strips = w + (depth as usize) * stride;
  const strip = (depth as usize) << 5;
  pack(size, first, pivots, depth, strips);
  for (let j = first; j < end;) {
    // Strips start at multiples of four from `first`. Rows above the diagonal are never read again.
    const skipped = (j - first) >> 2;
    let l = strips + (skipped as usize) * strip;
    let c = front + (j as usize) * stride + (((first + 4 * skipped) as usize) << 3);
    const wj = w + ((j as usize) << 3);
    const isWhole = j + 4 <= end;
    for (let i = first + 4 * skipped; i < size; i += 4, l += strip, c += 32) {
      if (isWhole) fourByFour(c, l, l + strip, wj, stride);
      else fourByOne(c, l, l + strip, wj, stride);
    }
    j += isWhole ? 4 : 1;
  }
}

/** Copies the rows of L from `first` on into strips of four, padded with zeros, so that they stream. */
function pack(size: i32, first: i32, pivots: usize, depth: i32, to: usize): void {
  const stride = (size as usize) << 3;
  for (let i = first; i < size; i += 4) {
    let from = pivots + ((i as usize) << 3);
    for (let t = 0; t < depth; t++, from += stride, to += 32) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
      for (let k = size - i; k < 4; k++) store<f64>(to + ((k as usize) << 3), 0);
    }
  }
}

/** Eight sums, two operands and one factor fit in the sixteen vector registers of x64. */
function fourByFour(c: usize, l: usize, lEnd: usize, w: usize, stride: usize): void {
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let low0 = top0;
  let low1 = top0;
  let low2 = top0;
  let low3 = top0;
  do {
    const top = v128.load(l);
    const low = v128.load(l, 16);
    let factor = v128.load64_splat(w);
    top0 = f64x2.add(top0, f64x2.mul(top, factor));
    low0 = f64x2.add(low0, f64x2.mul(low, factor));
    factor = v128.load64_splat(w, 8);
    top1 = f64x2.add(top1, f64x2.mul(top, factor));
    low1 = f64x2.add(low1, f64x2.mul(low, factor));
    factor = v128.load64_splat(w, 16);
    top2 = f64x2.add(top2, f64x2.mul(top, factor));
    low2 = f64x2.add(low2, f64x2.mul(low, factor));
    factor = v128.load64_splat(w, 24);
    top3 = f64x2.add(top3, f64x2.mul(top, factor));
    low3 = f64x2.add(low3, f64x2.mul(low, factor));
    l += 32;
    w += stride;
  } while (l < lEnd);
  subtract(c, top0, low0);
  subtract(c + stride, top1, low1);
  subtract(c + 2 * stride, top2, low2);
  subtract(c + 3 * stride, top3, low3);
}

function fourByOne(c: usize, l: usize, lEnd: usize, w: usize, stride: usize): void {
  let top = f64x2.splat(0);
  let low = top;
  for (; l < lEnd; l += 32, w += stride) {
    const factor = v128.load64_splat(w);
    top = f64x2.add(top, f64x2.mul(v128.load(l), factor));
    low = f64x2.add(low, f64x2.mul(v128.load(l, 16), factor));
  }
  subtract(c, top, low);
}

function subtract(c: usize, top: v128, low: v128): void {
  v128.store(c, f64x2.sub(v128.load(c), top));
  v128.store(c, f64x2.sub(v128.load(c, 16), low), 16);
}
