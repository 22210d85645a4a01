import manifest from "../../package.json" with { type: "json" };
import { STANDARD_OUTPUT } from "../api/files.js";
import { solveIn } from "../api/solve.js";
import { Workspace } from "../api/workspace.js";
import { InputError, Options } from "../index.js";
import { formatOutcome } from "../report/outcome.js";
import { printable } from "../report/text.js";
import { HELP, parseArguments, type SolveRequest } from "./arguments.js";
import { readModel, readSpecs } from "./model-file.js";
import { progressLog } from "./progress.js";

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
    if (request.kind === "solve") return solveModel(request, stdout, stderr);
    stdout.write(request.kind === "help" ? HELP : `sqp ${manifest.version}\n`);
    return ExitStatus.Success;
  } catch (error) {
    // Anything else is a fault in this package, and its stack trace belongs in the bug report.
    if (!(error instanceof InputError)) throw error;
    stderr.write(`sqp: ${printable(error.message)}\n`);
    return ExitStatus.BadInput;
  }
}

function solveModel(request: SolveRequest, stdout: Output, stderr: Output): ExitStatus {
  const options = request.specs === undefined ? new Options() : readSpecs(request.specs);
  for (const phrase of request.options) options.set(phrase);
  const problem = readModel(request.path, options);
  const fromReader = problem.warnings ?? [];
  for (const warning of fromReader) stderr.write(`sqp: Warning: ${printable(warning)}\n`);

  const log = progressLog(problem.evaluate !== undefined, (text) => stdout.write(text));
  const hasOwnLog = ["Print file", "Summary file"].some(
    (file) => options.get(file) === STANDARD_OUTPUT,
  );
  const settings = { options, onIteration: request.json || hasOwnLog ? undefined : log };
  // Nothing may share standard output with the JSON.
  const unitSix = request.json ? stderr : stdout;
  const result = solveIn(new Workspace(problem, settings, (text) => unitSix.write(text)));
  const warnings = result.warnings.filter((warning) => !fromReader.includes(warning));
  stdout.write(
    request.json ? `${JSON.stringify(result)}\n` : `\n${formatOutcome({ ...result, warnings })}`,
  );
  return result.success ? ExitStatus.Success : ExitStatus.Unsolved;
}
