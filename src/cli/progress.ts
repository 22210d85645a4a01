import type { MajorIteration, MinorIteration } from "../problem/steps.js";
import { formatMajorIteration } from "../report/log/major.js";
import { formatMinorIteration } from "../report/log/minor.js";
import { isSearchStep, SEARCH_COLUMNS } from "../report/log/search.js";
import { formatLine } from "../report/log/table.js";

/** Standard output or standard error. */
export interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

/** A way to show a run's progress. */
export interface Display {
  show(step: MajorIteration | MinorIteration): void;
  /** Makes way for the outcome. */
  end(): void;
}

/** How long a run with major steps may be silent before its minor iterations are shown. */
const PATIENCE_MS = 2000;

/**
 * Prints a run's progress. Minor steps are all the news that an LP or a QP has; in a nonlinear run
 * or a search they would bury the major log, so they appear only while a subproblem takes long.
 */
export function progressLog(output: Output, hasMajors: boolean): Display {
  let minorLines = 0;
  let searchLines = 0;
  let lastLine = performance.now();
  return {
    show(step) {
      if (step.kind === "major") {
        const isSearch = isSearchStep(step);
        output.write(
          isSearch
            ? formatLine(SEARCH_COLUMNS, step, searchLines)
            : formatMajorIteration(step, minorLines + searchLines > 0),
        );
        searchLines = isSearch ? searchLines + 1 : 0;
        minorLines = 0;
      } else {
        if (hasMajors && performance.now() - lastLine < PATIENCE_MS) return;
        output.write(formatMinorIteration(step, minorLines++));
        searchLines = 0;
      }
      lastLine = performance.now();
    },
    end: () => output.write("\n"),
  };
}
