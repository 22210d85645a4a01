import type { Pattern } from "../../problem/problem.js";
import { ADVISED_SIZES } from "../../problem/provenance.js";
import type { StandardForm } from "../standard-form.js";

/** The size that the modeller has given each variable and row of the form, or zero. */
export function advisedScales(form: StandardForm): Float64Array | undefined {
  const advice = ADVISED_SIZES.get(form.G);
  return advice && Float64Array.from(form.userIndex, (k, j) => advice[j < form.n ? k : form.n + k]);
}

/** Passes that advice on to a problem whose variables and rows have these places in the form. */
export function adviseLike(form: StandardForm, { G }: { G: Pattern }, places: Int32Array): void {
  const sizes = advisedScales(form);
  if (sizes)
    ADVISED_SIZES.set(
      G,
      Float64Array.from(places, (j) => (j < 0 ? 0 : sizes[j])),
    );
}
