// The names of a fit's rows, which take more memory than its data and are seldom read.
import type { Problem } from "./problem.js";

interface Source {
  readonly nameOf: (row: number) => string;
  readonly count: number;
  names?: string[];
}

// V8 keeps accessors with an object's shape, where a closure would outlive the problem.
const SOURCE = /* @__PURE__ */ Symbol("row names");

/** Gives a problem `FNames` that are built when someone reads them. */
export function deferRowNames(problem: Problem, nameOf: Source["nameOf"]): Problem {
  return Object.defineProperties(problem, {
    [SOURCE]: { value: { nameOf, count: problem.nF } satisfies Source },
    FNames: { enumerable: true, configurable: true, get: getNames, set: setNames },
  });
}

/** Whether no one has read or replaced them, so that they need no check. */
export function hasDeferredRowNames(problem: Problem): boolean {
  return unread(problem)?.count === problem.nF;
}

/** One row's name, without building the others. */
export function rowName(problem: Problem, row: number): string | undefined {
  return unread(problem)?.nameOf(row) ?? problem.FNames?.[row];
}

function unread(problem: Problem & { [SOURCE]?: Source }): Source | undefined {
  const source = problem[SOURCE];
  if (!source || source.names) return undefined;
  return Object.getOwnPropertyDescriptor(problem, "FNames")?.get ? source : undefined;
}

function getNames(this: { [SOURCE]: Source }): string[] {
  const source = this[SOURCE];
  return (source.names ??= Array.from({ length: source.count }, (_, row) => source.nameOf(row)));
}

function setNames(this: Problem, value: Problem["FNames"]): void {
  const field = { enumerable: true, configurable: true, writable: true, value };
  Object.defineProperty(this, "FNames", field);
}
