/** A continuous column, one between markers, and one for each kind of integer bound. */
export const MIXED_MPS = `NAME mixed
ROWS
 N cost
COLUMNS
 real cost 1
 M1 'MARKER' 'INTORG'
 marked cost 1
 M2 'MARKER' 'INTEND'
 binary cost 1
 above cost 1
 below cost 1
BOUNDS
 UI B below 7
 BV B binary
 LI B above 2
ENDATA
`;

/** An .nl file of ten variables in [0, 1], with these two lines of counts in its header. */
export function nlWithCounts(nonlinear, discrete) {
  const header = ["g3 1 1 0", "10 0 1 0 0", "0 0", "0 0", nonlinear, "0 0 0 1", discrete];
  const rest = ["0 1", "0 0", "0 0 0 0 0", "O0 0", "n0", "b", ...Array(10).fill("0 0 1")];
  return [...header, ...rest, "G0 1", "0 1", ""].join("\n");
}
