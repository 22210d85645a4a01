import { type Solution, State } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import { Arena } from "../linalg/arena.js";
import { withinSlices } from "../linalg/slices.js";
import type { OptionValues } from "../options/values.js";
import { pivotRules } from "./basis/basis.js";
import { matchRows } from "./basis/matching.js";
import { BasisSelector } from "./basis/selector.js";
import type { Bounds } from "./program.js";
import { WorkingSet, type Partition } from "./working-set.js";
import { PARTITION_MOST_SLICES } from "./tuning.js";

/** States of which exactly m are basic, for a point at which the partition may have no basis yet. */
export function withBasis(
  form: StandardForm,
  { values, jacobian }: Pick<Solution, "values" | "jacobian">,
  partition: Partition | undefined,
  options: OptionValues,
): ArrayLike<State> {
  if (partition?.kind === "basis" && countBasic(partition.states) === form.m)
    return partition.states;
  const arena = new Arena();
  const set = new WorkingSet(form.matrix, arena);
  set.load(jacobian, form, values);
  if (partition?.kind === "basis") set.adopt(partition.states);
  else if (partition?.kind === "active set") set.adoptActiveSet(partition.states);
  else set.adoptActiveSet(activeSetAt(form, values));
  if (set.hasBasis) return set.state;

  // With no freedom left, there is no choice to pay for.
  const chosen =
    set.freedom(false) === 0
      ? Int32Array.from(set.state.keys()).filter((j) => set.isFree(j))
      : withinSlices(
          PARTITION_MOST_SLICES,
          new BasisSelector(set, arena).choose(pivotRules(form, options)),
        );
  set.useBasis(chosen ?? matchRows(set));
  return set.state;
}

/** Holds whatever stands on a bound. */
export function activeSetAt({ lower, upper }: Bounds, values: Float64Array): Int32Array {
  const states = new Int32Array(values.length).fill(State.Superbasic);
  for (let j = 0; j < values.length; j++) {
    if (lower[j] === upper[j]) states[j] = State.Fixed;
    else if (values[j] <= lower[j]) states[j] = State.AtLower;
    else if (values[j] >= upper[j]) states[j] = State.AtUpper;
  }
  return states;
}

function countBasic(states: ArrayLike<State>): number {
  let count = 0;
  for (let j = 0; j < states.length; j++) if (states[j] === State.Basic) count++;
  return count;
}
