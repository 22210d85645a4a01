import type { Work } from "../core/events.js";
import { densePattern } from "../core/layout.js";
import type { Origin } from "../core/method.js";
import type { Host } from "../core/notes.js";
import { toOrigin } from "../core/origin.js";
import { StandardForm } from "../core/standard-form.js";
import { detectPattern } from "../evaluation/structure.js";
import { isDenseFit } from "../hessian/residual-qr.js";
import { Analyses } from "../kkt/analyses.js";
import { Arena } from "../linalg/arena.js";
import { isSameList } from "../linalg/vector.js";
import { resolveOptions } from "../options/resolve.js";
import type { OptionValues } from "../options/values.js";
import { hessianPattern } from "../problem/hessian-pattern.js";
import { bindProblem } from "../problem/parameters.js";
import { NO_ENTRIES, type Pattern, type Problem } from "../problem/problem.js";
import type { Result, Start } from "../problem/result.js";
import { validateStart } from "../problem/validate.js";
import type { Legacy } from "../qp/inheritance.js";
import { loadBasis } from "./basis-files.js";
import { Files, namesFiles, refuseNamedFiles, type Write } from "./files.js";
import type { Kept } from "./kept.js";
import { isGlobal, validateBox } from "./methods.js";
import { warnOfMistakes } from "./mistakes.js";
import { writeStandardOutput } from "./platform.js";
import { type Settings, validateSettings } from "./settings.js";

const NO_START: Start = {};

/** Checked input, and what its runs keep. */
export class Workspace {
  readonly options: OptionValues;
  readonly files: Files | undefined = undefined;
  /** Those that every run repeats. */
  readonly warnings: string[] = [];
  kept: Kept;
  /** The basis file that the start comes from. */
  startSource: string | undefined = undefined;
  /** The user's start, and whether its states are only hints. */
  private readonly given: { start: Start; isCold: boolean };

  /** Validates everything, and reads the basis file, if any. It writes nothing. */
  constructor(
    given: Problem,
    readonly settings: Settings,
    standardOutput: Write = writeStandardOutput,
    isOneOfMany = false,
  ) {
    validateSettings(settings, this.warnings);

    const { values: options, warnings } = resolveOptions(settings.options, isOneOfMany, given);
    const problem = bindProblem(given, options.infiniteBound);
    warnOfMistakes(problem, this.warnings);
    if (isGlobal(options)) validateBox(problem, options);
    this.options = options;
    const start = settings.start ?? problem.start ?? NO_START;
    if (start !== NO_START) validateStart(start, problem, options.coldStart);
    this.given = { start, isCold: options.coldStart };
    this.kept = this.fresh(problem, this.firstPattern(problem), !this.detects(problem));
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
    this.given = { start: { ...saved.start, FMul: start.FMul }, isCold: false };
    this.kept = { ...this.kept, start: this.given.start };
    this.startSource = saved.source;
  }

  get form(): StandardForm {
    return this.kept.form;
  }

  /** The start in the present scales. A method may change it, so each run needs its own. */
  origin(arena: Arena): Origin {
    const { form, start, isAnswer } = this.kept;
    return toOrigin(form, start, this.given.isCold && !isAnswer, arena);
  }

  /** Detects G near the start, and builds the standard form on it. False if f is undefined wherever it looks. */
  *findPattern(host: Host): Work<boolean> {
    const { form, options, kept } = this;
    const x = new Float64Array(form.n);
    form.toUser(this.origin(new Arena()).values, x);
    const G = yield* detectPattern(form.problem, x, options.infiniteBound, host.width);
    if (!G) return false;
    if (G.rows.length === 0) host.note({ kind: "warning", about: "flat-function", index: 0 });
    const isSame =
      kept.isScaled && isSameList(G.rows, form.G.rows) && isSameList(G.cols, form.G.cols);
    const { start, isAnswer } = kept;
    this.kept = isSame
      ? { ...kept, hasPattern: true }
      : { ...this.fresh(form.problem, G, true), start, isAnswer };
    this.form.H = form.H;
    return true;
  }

  /** Makes a result the next start. It is copied, since it belongs to the caller. */
  continueFrom(
    { x, xState, FState, FMul, samples, status }: Result,
    legacy: Legacy | undefined,
  ): void {
    const start = {
      x: [...x],
      xState: [...xState],
      FState: [...FState],
      FMul: [...FMul],
      samples: samples && structuredClone(samples),
    };
    // The multipliers of an infeasible run are those of its violations.
    if (status === "infeasible") start.FMul.fill(0);
    const isScaled = legacy?.isScaled ?? false;
    const learnt =
      status === "infeasible" || status === "numerical-difficulty" ? undefined : legacy?.learnt;
    this.kept = {
      ...this.kept,
      start,
      isAnswer: true,
      inner: legacy?.inner,
      simplex: legacy?.simplex,
      hessian: legacy?.hessian,
      isScaled,
      isVerified: isScaled && status !== "bad-derivatives",
      learnt,
    };
    this.startSource = undefined;
  }

  /** Takes new, valid data for the same structure. If it throws, nothing has changed. */
  load(problem: Problem): void {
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
  }

  /** Forgets the runs so far. With `start`, the next begins there in place of the user's start. */
  reset(start = this.given.start): void {
    const { problem, H } = this.form;
    this.kept = {
      ...this.fresh(problem, this.firstPattern(problem), !this.detects(problem)),
      start,
    };
    this.form.H = H;
  }

  private fresh(problem: Problem, G: Pattern, hasPattern: boolean): Kept {
    const form = new StandardForm(problem, G, this.options, new Arena());
    const analyses = new Analyses(form.matrix);
    const { start } = this.given;
    return {
      form,
      hasPattern,
      analyses,
      start,
      isAnswer: false,
      isScaled: false,
      isVerified: false,
      learnt: undefined,
    };
  }

  detects(problem: Problem): boolean {
    return lacksPattern(problem) && !isGlobal(this.options);
  }

  /** A model finds its pattern only when that is read, so a run with no use for it does not ask. */
  private usableHessian(problem: Problem): Pattern | undefined {
    const { method, hessian } = this.options;
    if (
      !["Automatic", "SQP", "Interior"].includes(method) ||
      this.form.G.rows.length === 0 ||
      (isDenseFit(this.form) && !this.form.hasNonlinearConstraints && !hessian) ||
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
    if (!lacksPattern(problem)) return typeof G === "object" ? G : NO_ENTRIES;
    // Any row may turn out to be nonlinear, and one entry in each says so.
    const rows = new Int32Array(nF).map((_, i) => i + indexBase);
    return { rows, cols: new Int32Array(nF).fill(indexBase) };
  }
}

function lacksPattern({ G, evaluate }: Problem): boolean {
  return G === "detect" || (G === undefined && !!evaluate);
}
