import { parseArgs } from "node:util";
import { InputError } from "../problem/input-error.js";
import { parseNumber } from "../problem/text.js";

export const HELP = `Usage: sqp MODEL [--specs FILE] [--option "TEXT"]... [--integers] [--json]
                 [--conflict] [--report FILE.html]
       sqp STUB -AMPL [KEY=VALUE]...

Solves a model in MPS format (.mps, .qps) or in AMPL's .nl format, which may be
compressed with gzip. Shows its progress, then the outcome. Ctrl-C stops the run and
reports the last iterate. A second Ctrl-C quits at once, with exit status 130.

  --specs FILE     Read options from a SPECS file. Any --option overrides it.
  --option "TEXT"  Set a solver option, as in --option "Major iterations limit = 50".
                   May be repeated. Objective, RHS, Ranges and Bounds choose an MPS
                   file's sets by name, as in --option "RHS = WINTER".
  --integers       Keep the integer variables, which are otherwise relaxed. With -AMPL,
                   integers=1 does the same.
  --conflict       If the model is infeasible, also name limits that cannot all hold.
  --json           Print only the result, with x and the multipliers, as JSON.
  --report FILE    Also write a report, as one HTML file.
  -AMPL            For AMPL, Pyomo and JuMP: solve STUB.nl and write STUB.sol. Options
                   such as major_iterations_limit=50 follow, or stand in the variable
                   sqp_options.
  -=               List the options in that form.
  -h, --help       Show this help.
  -v, --version    Show the version.

Exit status: 0 on success, 1 when the run ends otherwise, 2 for bad input or usage.
With -AMPL it is 0 whenever STUB.sol was written.
`;

const FLAGS = {
  specs: { type: "string", multiple: true },
  option: { type: "string", multiple: true },
  integers: { type: "boolean" },
  conflict: { type: "boolean" },
  json: { type: "boolean" },
  report: { type: "string", multiple: true },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

/** A request to solve the model in a file. */
export interface SolveRequest {
  readonly kind: "solve";
  readonly path: string;
  readonly specs: string | undefined;
  readonly options: readonly string[];
  readonly integers: boolean;
  readonly conflict: boolean;
  readonly json: boolean;
  readonly report: string | undefined;
  /** With -AMPL: the path of the .sol file, and the words that set options. */
  readonly ampl?: { readonly solution: string; readonly words: readonly string[] };
}

/** What the command line asks for. */
type Request = SolveRequest | { readonly kind: "help" | "version" | "keywords" };

/** Reads the arguments that follow the command's name. Bad usage is an `InputError`. */
export function parseArguments(args: string[]): Request {
  if (args.includes("-=")) return { kind: "keywords" };
  const { values, positionals } = parseFlags(withoutAmplFlag(args));
  if (values.help) return { kind: "help" };
  if (values.version) return { kind: "version" };
  if (positionals.length === 0) throw usageError("No model file was given");
  const { option: options = [], integers = false, conflict = false, json = false } = values;
  const specs = atMostOne("--specs", values.specs);
  const report = atMostOne("--report", values.report);
  const [path, ...words] = positionals;
  const request = {
    kind: "solve",
    path,
    specs,
    options,
    integers,
    conflict,
    json,
    report,
  } as const;
  if (args.includes("-AMPL")) {
    const stub = path.replace(/\.nl$/, "");
    return { ...request, path: `${stub}.nl`, ampl: { solution: `${stub}.sol`, words } };
  }
  if (words.length > 0) {
    const given = positionals.map((word) => JSON.stringify(word)).join(", ");
    throw usageError(`Expected one model file but got ${given}. An option's text needs quotes`);
  }
  return request;
}

/** After -AMPL, the -1 of "verify_level -1" is a value. A blank in front keeps it from being a flag. */
function withoutAmplFlag(args: readonly string[]): string[] {
  const flag = args.indexOf("-AMPL");
  const isValue = (word: string, k: number): boolean =>
    flag >= 0 && k > flag && parseNumber(word) <= 0 && !Object.hasOwn(FLAGS, args[k - 1].slice(2));
  return args
    .map((word, k) => (isValue(word, k) ? ` ${word}` : word))
    .filter((word) => word !== "-AMPL");
}

type Parsed = ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>>;

function parseFlags(args: string[]): Parsed {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    // The first sentence names the fault; the rest is advice on arguments that start with a dash.
    throw usageError((error as Error).message.split(/\.\s/)[0]);
  }
}

/** Left to itself, `parseArgs` would keep the last and drop the others. */
function atMostOne(flag: string, files: readonly string[] = []): string | undefined {
  if (files.length > 1) throw usageError(`${flag} can be given only once`);
  return files[0];
}

function usageError(fault: string): InputError {
  return new InputError(`${fault}. See sqp --help.`);
}
