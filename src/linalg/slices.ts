/** Lets the driver look at its clock during long work that has nothing to report. */
export const HEARTBEAT = { kind: "heartbeat" } as const;

/** Work that may take long, and so pauses between slices. It may be dropped at any pause. */
export type Sliced<T> = Generator<typeof HEARTBEAT, T, void>;

/** The entries that one slice visits, which take a few milliseconds. */
export const SLICE = 1e6;

/** Does all the slices at once, for a caller that has no limit to heed. */
export function atOnce<T>(work: Sliced<T>): T {
  while (true) {
    const next = work.next();
    if (next.done) return next.value;
  }
}

/** The result if it comes within so many slices. */
export function withinSlices<T>(slices: number, work: Sliced<T>): T | undefined {
  for (let k = 0; k < slices; k++) {
    const next = work.next();
    if (next.done) return next.value;
  }
  return undefined;
}
