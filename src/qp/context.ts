import type { Counts } from "../core/counts.js";
import type { Host } from "../core/notes.js";
import type { Analyses } from "../kkt/analyses.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";

/** What a QP solver needs of the run that it serves. */
export interface QpContext {
  readonly options: OptionValues;
  readonly host: Host;
  readonly arena: Arena;
  readonly counts: Counts;
  readonly analyses: Analyses;
}
