import type { Work } from "../core/events.js";
import { densePattern } from "../core/layout.js";
import type { Method, Origin } from "../core/method.js";
import type { Host, Note } from "../core/notes.js";
import { toOrigin } from "../core/origin.js";
import { StandardForm } from "../core/standard-form.js";
import { detectPattern } from "../evaluation/structure.js";
import { isDenseFit } from "../hessian/residual-qr.js";
import { Arena } from "../linalg/arena.js";
import { LpQp } from "../lp-qp/lp-qp.js";
import { resolveOptions } from "../options/resolve.js";
import type { OptionValues } from "../options/values.js";
import { hessianPattern } from "../problem/hessian-pattern.js";
import { bindProblem } from "../problem/parameters.js";
import { NO_ENTRIES, type Pattern, type Problem } from "../problem/problem.js";
import type { Result, Start } from "../problem/result.js";
import { validateStart } from "../problem/validate.js";
import { loadBasis } from "./basis-files.js";
import { Files, namesFiles, refuseNamedFiles, type Write } from "./files.js";
import { isGlobal, METHODS, validateBox } from "./methods.js";
import { warnOfMistakes } from "./mistakes.js";
import { writeStandardOutput } from "./platform.js";
import { type Settings, validateSettings } from "./settings.js";

const NO_START: Start = {};

/** Checked input, and all that outlasts a run: the standard form, the method and the next start. */
export class Workspace implements Host {
  readonly width: number;
  /** The run in progress, which hears the method's notes. */
  listener: Omit<Host, "width"> | undefined = undefined;

  readonly options: OptionValues;
  readonly files: Files | undefined = undefined;
  /** Those that every run repeats. */
  readonly warnings: string[] = [];
  /** Until G is detected, `form` serves only to check the input and to report a start. */
  awaitsPattern: boolean;
  form: StandardForm;
  /** The basis file that the start comes from. */
  startSource: string | undefined = undefined;
  private start: Start;
  private cold: boolean;
  private built: Method | undefined = undefined;
  private readonly arena = new Arena();

  /** Validates everything, and reads the basis file, if any. It writes nothing. */
  constructor(
    given: Problem,
    readonly settings: Settings,
    standardOutput: Write = writeStandardOutput,
    isOneOfMany = false,
  ) {
    validateSettings(settings, this.warnings);
    this.width = settings.concurrency ?? 1;
    const { values: options, warnings } = resolveOptions(settings.options, isOneOfMany, given);
    const problem = bindProblem(given, options.infiniteBound);
    warnOfMistakes(problem, this.warnings);
    if (isGlobal(options)) validateBox(problem, options);
    this.awaitsPattern = detects(problem) && !isGlobal(options);
    this.options = options;
    this.start = settings.start ?? problem.start ?? NO_START;
    this.cold = options.coldStart;
    if (this.start !== NO_START) validateStart(this.start, problem, this.cold);

    this.form = new StandardForm(problem, this.firstPattern(problem), options, this.arena);
    this.warnings = this.warnings.concat(problem.warnings ?? [], warnings, this.form.warnings);
    this.form.H = this.usableHessian(problem);
    if (!namesFiles(options)) return;
    if (isOneOfMany)
      refuseNamedFiles(
        options,
        "the runs of multistart cannot share a file. Turn it off, or use unit 6",
      );
    this.files = new Files(options, settings.files, standardOutput);
    const saved = loadBasis(this.files, problem, options, this.warnings);
    if (!saved) return;
    this.start = { ...saved.start, FMul: this.start.FMul };
    this.startSource = saved.source;
    this.cold = false;
  }

  get method(): Method {
    const { form, options, arena } = this;
    return (this.built ??=
      form.isProgram && !isGlobal(options)
        ? new LpQp(form, options, this, arena)
        : new METHODS[options.method](form, options, this, arena));
  }

  get wantsStatistics(): boolean {
    return this.listener?.wantsStatistics ?? false;
  }

  get wantsIterations(): boolean {
    return this.listener?.wantsIterations ?? false;
  }

  note(note: Note): void {
    this.listener?.note(note);
  }

  /** The start in the present scales. A method may change it, so each run needs its own. */
  origin(): Origin {
    return toOrigin(this.form, this.start, this.cold, this.arena);
  }

  /** Detects G, and builds the standard form on it. False if f is undefined wherever it looks. */
  *findPattern(): Work<boolean> {
    const { form, options, arena } = this;
    const x = new Float64Array(form.n);
    form.toUser(this.origin().values, x);
    const G = yield* detectPattern(form.problem, x, options.infiniteBound, this.width);
    if (!G) return false;
    if (G.rows.length === 0) this.note({ kind: "doubt", about: "flat-function", index: 0 });
    this.form = new StandardForm(form.problem, G, options, arena);
    this.form.H = form.H;
    this.awaitsPattern = false;
    return true;
  }

  /** Makes a result the next start. It is copied, since it belongs to the caller. */
  continueFrom({ x, xState, FState, FMul, samples }: Result): void {
    this.start = {
      x: [...x],
      xState: [...xState],
      FState: [...FState],
      FMul: [...FMul],
      samples: samples && structuredClone(samples),
    };
    this.startSource = undefined;
    this.cold = false;
  }

  /** Takes new, valid data for the same structure. If it throws, nothing has changed. */
  load(problem: Problem, startsAtX0: boolean): void {
    const { form } = this;
    const old = form.problem;
    if (isGlobal(this.options)) validateBox(problem, this.options);
    try {
      form.load(problem);
    } catch (error) {
      form.load(old);
      throw error;
    } finally {
      form.warnings.length = 0;
    }
    // Detection could not probe a variable that was fixed.
    const wasFixed = (j: number): boolean =>
      old.xLow?.[j] === old.xUpp?.[j] && old.xLow !== undefined;
    const isFreed = (j: number): boolean => wasFixed(j) && problem.xLow?.[j] !== problem.xUpp?.[j];
    if (detects(problem) && !isGlobal(this.options) && form.columnOf.some((_, j) => isFreed(j))) {
      this.awaitsPattern = true;
      this.built = undefined;
    }
    if (problem.A !== old.A || problem.Q !== old.Q || problem.parameters !== old.parameters)
      this.start = { ...this.start, samples: undefined };
    if (startsAtX0) this.start = { ...this.start, x: undefined };
  }

  /** A model finds its pattern only when that is read, so a run with no use for it does not ask. */
  private usableHessian(problem: Problem): Pattern | undefined {
    const { method, hessian } = this.options;
    if (
      !["Automatic", "SQP", "Interior"].includes(method) ||
      this.form.G.rows.length === 0 ||
      (isDenseFit(this.form) && !hessian) ||
      (hessian ?? "exact") !== "exact"
    )
      return undefined;
    const H = hessianPattern(problem, this.warnings);
    if (!H && hessian)
      this.warnings.push('The option "Hessian exact" has no effect, since the problem has no H.');
    return H;
  }

  private firstPattern(problem: Problem): Pattern {
    const { G, nF, indexBase = 0 } = problem;
    if (G === "dense") return densePattern(problem);
    if (!detects(problem)) return typeof G === "object" ? G : NO_ENTRIES;
    // Any row may turn out to be nonlinear, and one entry in each says so.
    const rows = new Int32Array(nF).map((_, i) => i + indexBase);
    return { rows, cols: new Int32Array(nF).fill(indexBase) };
  }
}

function detects({ G, evaluate }: Problem): boolean {
  return G === "detect" || (G === undefined && !!evaluate);
}
