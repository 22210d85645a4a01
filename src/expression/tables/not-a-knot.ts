/**
 * The slopes at the knots of the cubic spline through `values` whose third derivative is continuous at
 * the second knot and the last but one. Two points give a line, and three a parabola.
 */
export function notAKnotSlopes(knots: Float64Array, values: Float64Array): Float64Array {
  const last = knots.length - 1;
  const h = (k: number): number => knots[k + 1] - knots[k];
  const chord = (k: number): number => (values[k + 1] - values[k]) / h(k);
  if (last === 1) return Float64Array.of(chord(0), chord(0));
  if (last === 2) {
    const bend = (chord(1) - chord(0)) / (h(0) + h(1));
    return Float64Array.of(chord(0) - bend * h(0), chord(0) + bend * h(0), chord(1) + bend * h(1));
  }

  // A tridiagonal system, eliminated row by row into slopes[k] + upper[k] · slopes[k + 1] = rhs.
  const slopes = new Float64Array(last + 1);
  const upper = new Float64Array(last + 1);
  const addRow = (k: number, left: number, diagonal: number, right: number, rhs: number): void => {
    const pivot = k > 0 ? diagonal - left * upper[k - 1] : diagonal;
    upper[k] = right / pivot;
    slopes[k] = (k > 0 ? rhs - left * slopes[k - 1] : rhs) / pivot;
  };
  const atEnd = (outer: number, inner: number): number =>
    ((3 * h(outer) + 2 * h(inner)) * h(inner) * chord(outer) + h(outer) ** 2 * chord(inner)) /
    (h(outer) + h(inner));
  addRow(0, 0, h(1), h(0) + h(1), atEnd(0, 1));
  for (let k = 1; k < last; k++)
    addRow(
      k,
      h(k),
      2 * (h(k - 1) + h(k)),
      h(k - 1),
      3 * (h(k) * chord(k - 1) + h(k - 1) * chord(k)),
    );
  addRow(last, h(last - 1) + h(last - 2), h(last - 2), 0, atEnd(last - 1, last - 2));
  for (let k = last - 1; k >= 0; k--) slopes[k] -= upper[k] * slopes[k + 1];
  return slopes;
}
