import type { OptionValues } from "../options/values.js";
import { InputError } from "../problem/input-error.js";
import { readingFrom } from "../problem/text.js";
import { defaultFiles } from "./platform.js";
import type { FileHost, Settings } from "./settings.js";

/** A file option's value: a name, or a unit number of which 0 is off. */
type Unit = string | number;
export type Write = (text: string) => void;

export const STANDARD_OUTPUT = 6;

const KEYWORDS = {
  printFile: "Print file",
  summaryFile: "Summary file",
  solutionFile: "Solution file",
  oldBasisFile: "Old basis file",
  newBasisFile: "New basis file",
  backupBasisFile: "Backup basis file",
  insertFile: "Insert file",
  punchFile: "Punch file",
  loadFile: "Load file",
  dumpFile: "Dump file",
} as const;

type FileOption = keyof typeof KEYWORDS;

/** A log's text is held back until there is this much of it, or the last flush is this old. */
const BUFFER_LENGTH = 65536;
const BUFFER_MS = 200;

/** Every solve asks this, so it reads the fields by name. */
export function namesFiles(options: OptionValues): boolean {
  return !!(
    options.printFile ||
    options.summaryFile ||
    options.solutionFile ||
    options.oldBasisFile ||
    options.newBasisFile ||
    options.backupBasisFile ||
    options.insertFile ||
    options.punchFile ||
    options.loadFile ||
    options.dumpFile
  );
}

/** Throws an InputError with this objection if an option names anything but standard output. */
export function refuseNamedFiles(options: OptionValues, objection: string): void {
  for (const option of Object.keys(KEYWORDS) as FileOption[]) {
    if (!options[option] || options[option] === STANDARD_OUTPUT) continue;
    throw new InputError(`The options name the ${labelOf(option, options)}, but ${objection}.`);
  }
}

/** The files that the options name. Once a run is under way, a failure only draws a warning. */
export class Files {
  private readonly host: FileHost | undefined;
  /** The text that each open log has yet to be given. */
  private readonly logs = new Map<string, string>();
  private readonly failures = new Map<string, string>();
  private flushedAt = -Infinity;

  constructor(
    private readonly options: OptionValues,
    files: Settings["files"],
    private readonly standardOutput: Write,
  ) {
    this.host = files === false ? undefined : (files ?? defaultFiles);
    if (this.host) return;
    const cause = files === false ? "files is false" : "there is no file system here";
    refuseNamedFiles(options, `${cause}. Give a FileHost as files, or turn the option off with 0`);
  }

  /** The option and its file, for a message. */
  label(option: FileOption): string {
    return labelOf(option, this.options);
  }

  read<T>(option: FileOption, parse: (data: string | Uint8Array) => T): T {
    const unit = this.options[option];
    if (unit === STANDARD_OUTPUT) {
      throw new InputError(`${KEYWORDS[option]} is 6, which is standard output. Name a file.`);
    }
    const label = this.label(option);
    const data = requireFile(`read the ${label}`, () => this.host!.read(nameOf(unit)));
    return readingFrom(label, () => parse(data));
  }

  /** Opens a log, empty at first. Options that name the same file share it. */
  log(option: FileOption): Write | undefined {
    const unit = this.options[option];
    if (!unit) return undefined;
    if (unit === STANDARD_OUTPUT) return this.standardOutput;
    const name = nameOf(unit);
    if (!this.logs.has(name)) {
      requireFile(`write the ${this.label(option)}`, () => this.host!.write(name, ""));
      this.logs.set(name, "");
    }
    return (text) => {
      const held = this.logs.get(name) + text;
      this.logs.set(name, held);
      if (held.length >= BUFFER_LENGTH) this.flush();
    };
  }

  /** Replaces the option's file, if it names one. A file that is also a log is added to instead. */
  save(option: FileOption, compose: () => string): void {
    const unit = this.options[option];
    if (!unit) return;
    const name = nameOf(unit);
    const text = compose();
    if (unit === STANDARD_OUTPUT || this.logs.has(name)) this.log(option)?.(text);
    else this.attempt(name, () => this.host!.write(name, text));
  }

  flushIfDue(now: number): void {
    if (now - this.flushedAt >= BUFFER_MS) this.flush();
  }

  flush(): void {
    for (const [name, text] of this.logs) {
      if (!text) continue;
      this.logs.set(name, "");
      this.attempt(name, () => this.host!.append(name, text));
      this.flushedAt = performance.now();
    }
  }

  /** One warning for each file that could not be written since the last call. */
  takeFailures(): string[] {
    const warnings = [...this.failures.values()];
    this.failures.clear();
    return warnings;
  }

  private attempt(name: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.failures.set(name, `Could not write ${JSON.stringify(name)}: ${reasonFor(error)}.`);
    }
  }
}

/** Does something to a file that a run cannot go without, so that a failure is an `InputError`. */
export function requireFile<T>(task: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new InputError(`Cannot ${task}: ${reasonFor(cause)}.`, { cause });
  }
}

function labelOf(option: FileOption, options: OptionValues): string {
  return `${KEYWORDS[option]} ${JSON.stringify(nameOf(options[option]))}`;
}

function nameOf(unit: Unit): string {
  return typeof unit === "number" ? `fort.${unit}` : unit;
}

/** Node.js wraps the reason in a code and a path, as in "ENOENT: no such file, open 'a'". */
function reasonFor(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}
