import type { MajorIteration, MinorIteration } from "../problem/steps.js";
import { ifKnown, isSearchStep } from "../report/log/search.js";
import { scientific } from "../report/text.js";
import type { Display, Output } from "./progress.js";

const REDRAW_MS = 100;
const DEFAULT_COLUMNS = 80;
/** Back to the start of the line, and erase it. */
const ERASE = "\r\x1b[K";

/** One line of a terminal, redrawn as the run goes on and erased at its end. */
export function liveLine(terminal: Output): Display {
  const startedAt = performance.now();
  let drawnAt = -Infinity;
  let major: MajorIteration | undefined;
  return {
    show(step) {
      if (step.kind === "major") major = step;
      const now = performance.now();
      if (now - drawnAt < REDRAW_MS) return;
      drawnAt = now;
      const line = [`${((now - startedAt) / 1000).toFixed(1)} s`, ...describe(step, major)];
      // A line that wraps could not be erased.
      terminal.write(ERASE + line.join("  ").slice(0, (terminal.columns || DEFAULT_COLUMNS) - 1));
    },
    end() {
      if (drawnAt > -Infinity) terminal.write(ERASE);
    },
  };
}

/** Inside a subproblem, the figures that matter are still those of the last major iteration. */
function describe(step: MajorIteration | MinorIteration, major?: MajorIteration): string[] {
  if (major && isSearchStep(major)) {
    return [
      `nodes ${major.major}`,
      `incumbent ${ifKnown(major.objective, 6)}`,
      `bound ${ifKnown(major.merit, 6)}`,
      `gap ${ifKnown(major.optimality, 1)}`,
    ];
  }
  if (step.kind === "major") return [`major ${step.major}`, ...measures(step)];
  const minor = `minor ${step.minor}`;
  if (major) return [`major ${major.major}`, minor, ...measures(major)];
  return step.nInf > 0
    ? [minor, `${step.nInf} infeasible`, `sum ${scientific(step.sInf, 5)}`]
    : [minor, `objective ${scientific(step.objective, 7)}`];
}

function measures({ objective, feasibility, optimality }: MajorIteration): string[] {
  return [
    `obj ${scientific(objective, 6)}`,
    `feas ${scientific(feasibility, 1)}`,
    `opt ${scientific(optimality, 1)}`,
  ];
}
