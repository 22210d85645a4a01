import { parseArgs } from "node:util";
import { InputError } from "../problem/input-error.js";

export const HELP = `Usage: sqp MODEL [--specs FILE] [--option "TEXT"]... [--json]

Solves a model in MPS format (.mps, .qps) or in AMPL's text .nl format, which may be
compressed with gzip. Prints the iteration log, then the outcome.

  --specs FILE     Read options from a SPECS file. Any --option overrides it.
  --option "TEXT"  Set a solver option, as in --option "Major iterations limit = 50".
                   May be repeated. Objective, RHS, Ranges and Bounds choose an MPS
                   file's sets by name, as in --option "RHS = WINTER".
  --json           Print only the result, with x and the multipliers, as JSON.
  -h, --help       Show this help.
  -v, --version    Show the version.

Exit status: 0 on success, 1 when the run ends otherwise, 2 for bad input or usage.
`;

const FLAGS = {
  specs: { type: "string" },
  option: { type: "string", multiple: true },
  json: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

/** A request to solve the model in a file. */
export interface SolveRequest {
  readonly kind: "solve";
  readonly path: string;
  readonly specs: string | undefined;
  readonly options: readonly string[];
  readonly json: boolean;
}

/** What the command line asks for. */
export type Request = SolveRequest | { readonly kind: "help" } | { readonly kind: "version" };

/** Reads the arguments that follow the command's name. Bad usage is an `InputError`. */
export function parseArguments(args: string[]): Request {
  const { values, positionals } = parseFlags(args);
  if (values.help) return { kind: "help" };
  if (values.version) return { kind: "version" };
  if (positionals.length === 0) throw usageError("No model file was given");
  if (positionals.length > 1) {
    const given = positionals.map((word) => JSON.stringify(word)).join(", ");
    throw usageError(`Expected one model file but got ${given}. An option's text needs quotes`);
  }
  const { specs, option: options = [], json = false } = values;
  return { kind: "solve", path: positionals[0], specs, options, json };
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

function usageError(fault: string): InputError {
  return new InputError(`${fault}. See sqp --help.`);
}
