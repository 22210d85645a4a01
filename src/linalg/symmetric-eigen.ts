const MAX_SWEEPS = 40;

/**
 * The eigenvectors of a small symmetric matrix, by rows, with the eigenvalues left on its diagonal.
 * Jacobi's method finds even the tiny eigenvalues of a graded matrix to full relative accuracy.
 */
export function diagonalize(size: number, matrix: Float64Array, vectors: Float64Array): void {
  for (let i = 0; i < size * size; i++) vectors[i] = i % (size + 1) === 0 ? 1 : 0;
  for (let sweep = 0, isDone = false; !isDone && sweep < MAX_SWEEPS; sweep++) {
    isDone = true;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const a = matrix[p * size + p];
        const b = matrix[p * size + q];
        const c = matrix[q * size + q];
        if (!(Math.abs(b) > 1e-14 * Math.sqrt(Math.abs(a * c)) + 1e-150)) continue;
        isDone = false;
        const cotangent = (c - a) / (2 * b);
        const t = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent ** 2));
        const cosine = 1 / Math.sqrt(1 + t * t);
        rotate(size, matrix, p * size, q * size, 1, cosine, t * cosine);
        rotate(size, matrix, p, q, size, cosine, t * cosine);
        rotate(size, vectors, p * size, q * size, 1, cosine, t * cosine);
        matrix[p * size + p] = a - t * b;
        matrix[q * size + q] = c + t * b;
        matrix[p * size + q] = matrix[q * size + p] = 0;
      }
    }
  }
}

function rotate(
  count: number,
  values: Float64Array,
  first: number,
  second: number,
  stride: number,
  cosine: number,
  sine: number,
): void {
  for (let k = 0; k < count; k++, first += stride, second += stride) {
    const u = values[first];
    const v = values[second];
    values[first] = cosine * u - sine * v;
    values[second] = sine * u + cosine * v;
  }
}
