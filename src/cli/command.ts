import manifest from "../../package.json" with { type: "json" };
import { Engine } from "../api/engine.js";
import { STANDARD_OUTPUT } from "../api/files.js";
import { driveAsync } from "../api/solve-async.js";
import { Workspace } from "../api/workspace.js";
import { Options } from "../options/options.js";
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import type { MajorIteration, MinorIteration } from "../problem/steps.js";
import { readingFrom } from "../problem/text.js";
import { formatReport } from "../report/html/page.js";
import { formatOutcome } from "../report/outcome.js";
import { printable } from "../report/text.js";
import { formatAnswer, joinWords, setAmplOptions } from "./ampl.js";
import { HELP, parseArguments, type SolveRequest } from "./arguments.js";
import { checkOutput, readInput, writeOutput } from "./files.js";
import { liveLine } from "./live-line.js";
import { readModel } from "./model-file.js";
import { type Display, type Output, progressLog } from "./progress.js";

export const enum ExitStatus {
  Success = 0,
  Unsolved = 1,
  BadInput = 2,
}

/** What the command needs of the process that it runs in. */
export interface Shell {
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** From now on, Ctrl-C aborts the signal and no longer ends the process. */
  catchInterrupt(): AbortSignal;
}

/** Runs `sqp` with the arguments that follow its name, and returns the exit status. */
export async function runCommand(args: string[], shell: Shell): Promise<number> {
  try {
    const request = parseArguments(args);
    if (request.kind === "solve") return await solveModel(request, shell);
    shell.stdout.write(request.kind === "help" ? HELP : `sqp ${manifest.version}\n`);
    return ExitStatus.Success;
  } catch (error) {
    // Anything else is a fault in this package, and its stack trace belongs in the bug report.
    if (!(error instanceof InputError)) throw error;
    shell.stderr.write(`sqp: ${printable(error.message)}\n`);
    return ExitStatus.BadInput;
  }
}

async function solveModel(request: SolveRequest, shell: Shell): Promise<ExitStatus> {
  const { path, specs, json, report, ampl } = request;
  const options = gatherOptions(request, shell);
  const { problem, header } = readModel(path, options);
  const inputs = specs === undefined ? [path] : [path, specs];
  if (ampl) checkOutput(ampl.solution, inputs);
  if (report !== undefined) checkOutput(report, inputs);
  const fromReader = problem.warnings ?? [];
  for (const warning of fromReader) shell.stderr.write(`sqp: Warning: ${printable(warning)}\n`);

  const { result, majors } = await run(problem, options, request, shell);
  const warnings = result.warnings.filter((warning) => !fromReader.includes(warning));
  shell.stdout.write(json ? `${JSON.stringify(result)}\n` : formatOutcome({ ...result, warnings }));
  if (ampl && header) writeOutput(ampl.solution, formatAnswer(header, result));
  if (report !== undefined) writeOutput(report, formatReport(problem, result, majors));
  // A modelling system takes any other status for a crash, and would not read the .sol file.
  return result.success || ampl ? ExitStatus.Success : ExitStatus.Unsolved;
}

/** Each source overrides those before it. */
function gatherOptions({ specs, options: phrases, ampl }: SolveRequest, { env }: Shell): Options {
  const options = new Options();
  if (specs !== undefined) readInput(specs, (bytes) => options.read(bytes));
  if (ampl) {
    readingFrom("sqp_options", () => setAmplOptions(options, env.sqp_options ?? ""));
    readingFrom("After -AMPL", () => setAmplOptions(options, joinWords(ampl.words)));
  }
  for (const phrase of phrases) options.set(phrase);
  return options;
}

/** Solves in view of the user, and keeps the major steps if a report will need them. */
async function run(
  problem: Problem,
  options: Options,
  { json, report }: SolveRequest,
  shell: Shell,
): Promise<{ result: Result; majors: MajorIteration[] }> {
  // Nothing may share standard output with the JSON.
  const output = json ? shell.stderr : shell.stdout;
  const hasOwnLog = ["Print file", "Summary file"].some(
    (file) => options.get(file) === STANDARD_OUTPUT,
  );
  let display: Display | undefined;
  if (!hasOwnLog && output.isTTY && shell.env.TERM !== "dumb") display = liveLine(output);
  else if (!hasOwnLog && !json) display = progressLog(output, problem.evaluate !== undefined);

  const majors: MajorIteration[] = [];
  const onIteration = (step: MajorIteration | MinorIteration): void => {
    if (report !== undefined && step.kind === "major") majors.push(step);
    display?.show(step);
  };
  const settings = { options, onIteration, signal: shell.catchInterrupt() };
  const workspace = new Workspace(problem, settings, (text) => output.write(text));
  // A signal is heard only while the event loop runs.
  const result = await driveAsync(new Engine(workspace, false), problem, settings);
  display?.end();
  if (hasOwnLog && !json) output.write("\n");
  return { result, majors };
}
