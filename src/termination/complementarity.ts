/** E04VHF's (15): how far a reduced gradient d is from being allowed at this value. */
export function complementarityGap(
  d: number,
  value: number,
  lower: number,
  upper: number,
  unit = 1,
): number {
  const room = d >= 0 ? value - lower : upper - value;
  return Math.abs(d) * (room > unit ? unit : room > 0 ? room : 0);
}
