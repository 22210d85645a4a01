import type { Options } from "../options/options.js";
import type { Start } from "../problem/result.js";
import type { MajorIteration, MinorIteration } from "../problem/steps.js";

/** How to run a solve. */
export interface Settings {
  /** Option strings, such as `"Major iterations limit = 50"`. One string may be a whole SPECS file. */
  options?: Options | string | readonly string[];
  /** Where to begin, in place of the problem's `x0`. An earlier `Result` works. */
  start?: Start;
  /** Called with each major iteration, and with a minor one every `Print frequency`. */
  onIteration?: (step: MajorIteration | MinorIteration) => void;
  /** Ends the run, with the status `"stopped"`, when it is aborted. */
  signal?: AbortSignal;
}
