import type { MajorIteration, MinorIteration } from "../problem/steps.js";
import { formatMajorIteration } from "../report/major-log.js";
import { formatMinorIteration } from "../report/minor-log.js";

/** How long a nonlinear run may be silent before its minor iterations are shown. */
const PATIENCE_MS = 2000;

/**
 * Prints a run's progress. Minor steps are all the news that an LP or a QP has; in a nonlinear run
 * they would bury the major log, so they appear only while a subproblem takes long.
 */
export function progressLog(
  isNonlinear: boolean,
  write: (text: string) => void,
): (step: MajorIteration | MinorIteration) => void {
  let minorLines = 0;
  let lastLine = performance.now();
  return (step) => {
    if (step.kind === "major") {
      write(formatMajorIteration(step, minorLines > 0));
      minorLines = 0;
    } else {
      if (isNonlinear && performance.now() - lastLine < PATIENCE_MS) return;
      write(formatMinorIteration(step, minorLines++));
    }
    lastLine = performance.now();
  };
}
