import { Engine } from "../api/engine.js";
import { STANDARD_OUTPUT } from "../api/files.js";
import { PostOptimal } from "../api/post-optimal.js";
import { findConflict } from "../api/find-conflict.js";
import { driveAsync } from "../api/solve-async.js";
import { Solver } from "../api/solver.js";
import { Workspace } from "../api/workspace.js";
import { readNlShape } from "../formats/nl/reader.js";
import { Options } from "../options/options.js";
import { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import type { MajorIteration, MinorIteration } from "../problem/steps.js";
import { readingFrom } from "../problem/text.js";
import { formatReport } from "../report/html/page.js";
import { formatOutcome } from "../report/outcome.js";
import { printable } from "../report/text.js";
import {
  type DriverOptions,
  joinWords,
  listAmplOptions,
  setAmplOptions,
  Want,
} from "./ampl-options.js";
import { formatAnswer, formatRefusal, formatWanted, VERSION } from "./ampl.js";
import { HELP, parseArguments, type SolveRequest } from "./arguments.js";
import { checkOutput, readInput, writeOutput } from "./files.js";
import { liveLine } from "./live-line.js";
import { checkModel } from "./model-check.js";
import { readModel } from "./model-file.js";
import { type Display, type Output, progressLog } from "./progress.js";

export const enum ExitStatus {
  Success = 0,
  Unsolved = 1,
  BadInput = 2,
}

/** The variables and rows up to which a report has an LP's ranges. */
const MOST_RANGED = 30_000;
const LOGS = ["Print file", "Summary file"];
/** The `outlev` from which a log goes to standard output. */
const FULL_LOG = 2;

/** What the command needs of the process that it runs in. */
export interface Shell {
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** From now on, Ctrl-C aborts the signal, and only a second one ends the process. */
  catchInterrupt(): AbortSignal;
}

/** Runs `sqp` with the arguments that follow its name, and returns the exit status. */
export async function runCommand(args: string[], shell: Shell): Promise<number> {
  try {
    const request = parseArguments(args);
    if (request.kind === "solve") return await solveModel(request, shell);
    if (request.kind === "keywords") shell.stdout.write(listAmplOptions());
    else shell.stdout.write(request.kind === "help" ? HELP : `${VERSION}\n`);
    return ExitStatus.Success;
  } catch (error) {
    // Anything else is a fault in this package, and its stack trace belongs in the bug report.
    if (!(error instanceof InputError)) throw error;
    showError(error, shell);
    return ExitStatus.BadInput;
  }
}

async function solveModel(request: SolveRequest, shell: Shell): Promise<ExitStatus> {
  const { path, specs, json, report, ampl } = request;
  const { options, driver } = gatherOptions(request, shell);
  // Nothing may share standard output with the JSON.
  const output = json ? shell.stderr : shell.stdout;
  if (driver.version) output.write(`${VERSION}\n`);
  const bytes = readInput(path, (contents) => contents);
  const client = ampl && { ...ampl, shape: readingFrom(path, () => readNlShape(bytes)) };
  const inputs = specs === undefined ? [path] : [path, specs];
  if (client) checkOutput(client.solution, inputs);
  if (report !== undefined) checkOutput(report, inputs);

  let problem: Problem | undefined;
  try {
    const integers = request.integers || driver.integers === 1;
    problem = readModel(path, bytes, options, { objno: driver.objno, integers });
    for (const warning of problem.warnings ?? []) {
      shell.stderr.write(`sqp: Warning: ${printable(warning)}\n`);
    }
    checkModel(problem, options);
  } catch (error) {
    if (!client || !(error instanceof InputError)) throw error;
    showError(error, shell);
    writeOutput(client.solution, formatRefusal(client.shape, error, problem));
    return ExitStatus.Success;
  }

  const { result, majors } = await run(problem, options, driver, request, output, shell);
  const { wantsol = 0 } = driver;
  const warnings = result.warnings.filter((warning) => !problem.warnings?.includes(warning));
  if (json) shell.stdout.write(`${JSON.stringify(result)}\n`);
  else if (!(wantsol & Want.NoOutcome)) output.write(formatOutcome({ ...result, warnings }));
  if (client) {
    writeOutput(client.solution, formatAnswer(client.shape, problem, result, options, driver));
    output.write(formatWanted(client.shape, problem, result, wantsol));
  }
  const wantsConflict =
    result.status === "infeasible" && (request.conflict || report !== undefined);
  const conflict = wantsConflict ? findConflict(problem, { options }) : undefined;
  if (request.conflict && conflict) output.write(`\n${printable(conflict.message)}\n`);
  if (report !== undefined)
    writeOutput(
      report,
      formatReport(problem, result, majors, {
        conflict,
        ranges: rangesOf(problem, result, options),
      }),
    );
  // A modelling system takes any other status for a crash, and would not read the .sol file.
  return result.success || client ? ExitStatus.Success : ExitStatus.Unsolved;
}

/** For an LP that has been solved, and is not so large that they would take longer than that did. */
function rangesOf(
  problem: Problem,
  result: Result,
  options: Options,
): ReturnType<Solver["ranges"]> | undefined {
  const { evaluate, Q, integer, complementary, n, nF } = problem;
  if (
    result.status !== "optimal" ||
    evaluate ||
    Q ||
    integer ||
    complementary ||
    n + nF > MOST_RANGED
  )
    return undefined;
  const workspace = new Workspace(problem, {
    options: options.get("Maximize") ? "Maximize" : options.get("Minimize") ? "Minimize" : "",
    start: result,
  });
  return new PostOptimal(workspace, undefined).ranges();
}

function showError({ message }: InputError, { stderr }: Shell): void {
  stderr.write(`sqp: ${printable(message)}\n`);
}

/** Each source overrides those before it. */
function gatherOptions(
  { specs, options: phrases, ampl }: SolveRequest,
  { env }: Shell,
): { options: Options; driver: DriverOptions } {
  const options = new Options();
  const driver: DriverOptions = {};
  if (specs !== undefined) readInput(specs, (bytes) => options.read(bytes));
  if (ampl) {
    readingFrom("sqp_options", () => setAmplOptions(options, env.sqp_options ?? "", driver));
    readingFrom("After -AMPL", () => setAmplOptions(options, joinWords(ampl.words), driver));
  }
  for (const phrase of phrases) options.set(phrase);
  if ((driver.outlev ?? 0) >= FULL_LOG) {
    const unused = LOGS.find((log) => options.get(log) === 0);
    if (unused && !showsLog(options)) options.set(unused, STANDARD_OUTPUT);
  }
  return { options, driver };
}

function showsLog(options: Options): boolean {
  return LOGS.some((log) => options.get(log) === STANDARD_OUTPUT);
}

/** Solves in view of the user, and keeps the major steps if a report will need them. */
async function run(
  problem: Problem,
  options: Options,
  { outlev }: DriverOptions,
  { json, report }: SolveRequest,
  output: Output,
  shell: Shell,
): Promise<{ result: Result; majors: MajorIteration[] }> {
  const hasOwnLog = showsLog(options);
  const showsProgress = !hasOwnLog && outlev !== 0;
  let display: Display | undefined;
  if (showsProgress && output.isTTY && shell.env.TERM !== "dumb") display = liveLine(output);
  else if (showsProgress && !json)
    display = progressLog(output, (problem.evaluate ?? problem.integer) !== undefined);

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
