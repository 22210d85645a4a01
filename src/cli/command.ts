import manifest from "../../package.json" with { type: "json" };
import { InputError, solve } from "../index.js";
import type { MajorIteration, MinorIteration } from "../problem/steps.js";
import { formatMajorIteration } from "../report/major-log.js";
import { formatOutcome } from "../report/outcome.js";
import { printable } from "../report/text.js";
import { HELP, parseArguments, type SolveRequest } from "./arguments.js";
import { readModel } from "./model-file.js";

const enum ExitStatus {
  Success = 0,
  Unsolved = 1,
  BadInput = 2,
}

interface Output {
  write(text: string): unknown;
}

/** Runs `sqp` with the arguments that follow its name, and returns the exit status. */
export function runCommand(args: string[], stdout: Output, stderr: Output): number {
  try {
    const request = parseArguments(args);
    if (request.kind === "solve") return solveModel(request, stdout);
    stdout.write(request.kind === "help" ? HELP : `sqp ${manifest.version}\n`);
    return ExitStatus.Success;
  } catch (error) {
    // Anything else is a fault in this package, and its stack trace belongs in the bug report.
    if (!(error instanceof InputError)) throw error;
    stderr.write(`sqp: ${printable(error.message)}\n`);
    return ExitStatus.BadInput;
  }
}

function solveModel({ path, options, json }: SolveRequest, stdout: Output): ExitStatus {
  const log = (step: MajorIteration | MinorIteration): void => {
    if (step.kind === "major") stdout.write(formatMajorIteration(step));
  };
  const result = solve(readModel(path), { options, onIteration: json ? undefined : log });
  stdout.write(json ? `${JSON.stringify(result)}\n` : `\n${formatOutcome(result)}`);
  return result.success ? ExitStatus.Success : ExitStatus.Unsolved;
}
