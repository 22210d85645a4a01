import type { OptionObject } from "../options/option-object.js";
import { Options } from "../options/options.js";
import { resolveOptions } from "../options/resolve.js";
import { InputError } from "../problem/input-error.js";
import type { Start } from "../problem/result.js";
import type { MajorIteration, MinorIteration } from "../problem/steps.js";
import { isIntegerIn, isRecord, refuse, show } from "../problem/validate-values.js";

/** How to run a solve. */
export interface Settings {
  /**
   * An object such as `{ "Time limit": 5, "Hessian limited memory": true }`, or phrases such as
   * `"Major iterations limit = 50"`. The Options guide lists the keywords. One string may be a
   * whole SPECS file.
   */
  options?: Options | OptionObject | string | readonly string[];
  /** Where to begin, in place of the problem's `x0`. An earlier `Result` works. */
  start?: Start;
  /** Called with each major iteration, and with a minor one every `Print frequency`. */
  onIteration?: (step: MajorIteration | MinorIteration) => void;
  /** Ends the run, with the status `"stopped"`, when it is aborted. */
  signal?: AbortSignal;
  /**
   * How many independent evaluations {@link solveAsync} may have in flight at once: from 1, the
   * default, to 1024. It never changes the result. {@link solve} and {@link iterate} always
   * evaluate one point at a time.
   */
  concurrency?: number;
  /**
   * Where options such as `Print file` read and write: in Node.js, the file system by default.
   * `false` makes any option that names a file an `InputError`.
   */
  files?: FileHost | false;
}

/** A place for the files that options name. Unit number N is the name `fort.N`. */
export interface FileHost {
  /** The file's contents. It throws if there is no such file. */
  read(name: string): string | Uint8Array;
  /** Replaces the file whole, or not at all. */
  write(name: string, text: string): void;
  /** Adds to the end of a file that `write` has made. */
  append(name: string, text: string): void;
}

export const SETTINGS = ["options", "start", "onIteration", "signal", "concurrency", "files"];
const START_FIELDS = ["x", "xState", "FState", "FMul", "samples"];
const MAX_CONCURRENCY = 1024;
const HOST_METHODS = ["read", "write", "append"] as const;

/** Checks all but `options` and `start`, and warns of fields that have no effect. */
export function validateSettings(settings: Settings, warnings: string[]): void {
  if (!isRecord(settings) || settings instanceof Options) {
    refuse("settings", settings, 'a plain object such as { options: ["Time limit = 10"] }');
  }
  if ("xState" in settings) {
    throw new InputError("settings is a result. To start from it, pass { start: result }.");
  }
  if ("maximize" in settings) throw new InputError('To maximize, pass { options: "Maximize" }.');
  warnOfOthers("settings", settings, SETTINGS, warnings);
  warnOfUnusedStart(settings, warnings);
  const { onIteration, signal, concurrency, files } = settings;
  if (onIteration !== undefined && typeof onIteration !== "function") {
    refuse("onIteration", onIteration, "a function");
  }
  if (signal !== undefined && typeof signal?.aborted !== "boolean") {
    refuse("signal", signal, "an AbortSignal, such as controller.signal");
  }
  if (concurrency !== undefined && !isIntegerIn(concurrency, 1, MAX_CONCURRENCY)) {
    refuse("concurrency", concurrency, `an integer from 1 to ${MAX_CONCURRENCY}`);
  }
  if (files === undefined || files === false) return;
  if (!isRecord(files)) refuse("files", files, "false, or an object with read, write and append");
  for (const method of HOST_METHODS) {
    if (typeof files[method] !== "function") refuse(`files.${method}`, files[method], "a function");
  }
}

function warnOfUnusedStart({ start, options }: Settings, warnings: string[]): void {
  if (!start || !isRecord(start)) return;
  // A whole result has many fields that a start does not read.
  if (!("status" in start)) warnOfOthers("start", start, START_FIELDS, warnings);
  if (!start.samples?.length) return;
  const { method } = resolveOptions(options).values;
  if (method === "RBF") return;
  warnings.push(`start.samples has no effect with Method = ${method}. Only RBF uses samples.`);
}

function warnOfOthers(owner: string, record: object, fields: string[], warnings: string[]): void {
  for (const field in record) {
    if (fields.includes(field)) continue;
    warnings.push(
      `${show(field)} has no effect in ${owner}, whose fields are ${fields.join(", ")}.`,
    );
  }
}
