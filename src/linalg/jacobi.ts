import { HEARTBEAT, SLICE, type Sliced } from "./slices.js";
import { dot } from "./vector.js";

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
        const t = tangent(a, b, c);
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

/**
 * The singular value decomposition by Hestenes's one-sided method: rotates the columns of A until they are
 * orthogonal, and those of V with them. The singular values are then the columns' lengths.
 */
export function* orthogonalizeColumns(
  A: readonly Float64Array[],
  V: readonly Float64Array[],
): Sliced<void> {
  const length = A[0]?.length ?? 0;
  const squares = A.map((column) => dot(length, column, column));
  const negligible = 1e-32 * Math.max(...squares);
  let work = 0;
  for (let sweep = 0, isDone = false; !isDone && sweep < MAX_SWEEPS; sweep++) {
    isDone = true;
    for (let p = 0; p < A.length; p++) {
      if ((work += (A.length - p) * length) > SLICE) {
        work = 0;
        yield HEARTBEAT;
      }
      for (let q = p + 1; q < A.length; q++) {
        const [a, c] = [squares[p], squares[q]];
        const b = Math.min(a, c) > negligible ? dot(length, A[p], A[q]) : 0;
        if (!(Math.abs(b) > 1e-14 * Math.sqrt(a * c))) continue;
        isDone = false;
        const t = tangent(a, b, c);
        const cosine = 1 / Math.sqrt(1 + t * t);
        rotatePair(A[p], A[q], cosine, t * cosine);
        rotatePair(V[p], V[q], cosine, t * cosine);
        squares[p] = dot(length, A[p], A[p]);
        squares[q] = dot(length, A[q], A[q]);
      }
    }
  }
}

/** Of the smaller angle that makes [a b; b c] diagonal. */
function tangent(a: number, b: number, c: number): number {
  const cotangent = (c - a) / (2 * b);
  return (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent ** 2));
}

function rotatePair(first: Float64Array, second: Float64Array, cosine: number, sine: number): void {
  for (let k = 0; k < first.length; k++) {
    const u = first[k];
    first[k] = cosine * u - sine * second[k];
    second[k] = sine * u + cosine * second[k];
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
