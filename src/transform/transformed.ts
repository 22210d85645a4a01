import { Answer, toAnswer } from "../core/answer.js";
import { MajorRecord, type MinorMeasures, type MinorRecord, type Work } from "../core/events.js";
import { type Exit, type Solution } from "../core/method.js";
import type { DerivativeNote, Host, Note } from "../core/notes.js";
import { toOrigin } from "../core/origin.js";
import { type Reading, StandardForm } from "../core/standard-form.js";
import { Analyses } from "../kkt/analyses.js";
import { Arena } from "../linalg/arena.js";
import { isSameList } from "../linalg/vector.js";
import type { Pattern, Problem } from "../problem/problem.js";
import { hasExactDerivatives } from "../problem/provenance.js";
import type { Inner, Legacy } from "../qp/inheritance.js";
import { Runner, Task, Build } from "./task.js";
import type { Transform } from "./transform.js";

export const AS_IT_IS: Reading = { sense: undefined, infiniteBound: Infinity };

/** Solves a problem through a transform, and speaks of it as if there were none. */
export class Transformed implements Runner, Host {
  private readonly inner: Inner;
  private readonly form: StandardForm;
  private readonly host: Host;
  private readonly optimizer: Runner;
  /** The outer place of each variable and row of the inner form, or −1. */
  private readonly places: Int32Array;
  private readonly record = new MajorRecord();
  /** Set once the inner run has ended. */
  private exit: Exit | undefined = undefined;
  private final: Answer | undefined = undefined;

  constructor(
    { form, options, host, origin: originOf, inheritance }: Task,
    private readonly transform: Transform,
    build: Build,
  ) {
    const { problem } = transform;
    const old = inheritance.inner;
    const kept = old && hasSameStructure(old.form.problem, problem) ? old : undefined;
    const inner = kept?.form ?? new StandardForm(problem, problem.pattern, AS_IT_IS, new Arena());
    const isScaled = kept !== undefined && inheritance.isScaled;
    if (kept) inner.load(problem);
    inner.H = problem.H;
    this.form = form;
    this.host = host;
    this.inner = { form: inner, analyses: kept?.analyses ?? new Analyses(inner.matrix) };
    this.places = inner.userIndex.map((k, j) => transform.places[j < inner.n ? k : inner.n + k]);
    const origin = originOf();
    const start = transform.start(origin, kept?.answer);
    this.optimizer = build({
      form: inner,
      options,
      host: this,
      origin: () => ({ ...toOrigin(inner, start, false, new Arena()), isNear: origin.isNear }),
      inheritance: {
        analyses: this.inner.analyses,
        isScaled,
        isVerified: inheritance.isVerified,
        learnt: isScaled ? inheritance.learnt : undefined,
        inner: kept?.inner,
      },
    });
  }

  get width(): number {
    return this.host.width;
  }

  get wantsStatistics(): boolean {
    return this.host.wantsStatistics;
  }

  get wantsIterations(): boolean {
    return this.host.wantsIterations;
  }

  get wantsFigures(): boolean | undefined {
    return this.host.wantsFigures;
  }

  *run(): Work<Exit> {
    const work = this.optimizer.run();
    let next = work.next();
    for (; !next.done; next = work.next()) {
      const event = next.value;
      if (event.kind === "batch") yield* this.transform.answer(event);
      else
        yield event.kind === "major"
          ? this.major(event)
          : event.kind === "minor"
            ? this.minor(event)
            : event;
    }
    const exit = this.conclude(next.value, false);
    const answer = (this.final = this.answer());
    if (this.transform.prepare && !Number.isNaN(answer.objective))
      yield* this.transform.prepare(answer);
    return exit;
  }

  conclude(given: Exit, keepsPoint: boolean): Exit {
    return (this.exit ??= this.translate(this.optimizer.conclude?.(given, keepsPoint) ?? given));
  }

  solution(): Solution {
    const solution = this.optimizer.solution();
    const { major, minor, jacobianError, search } = solution;
    const isInfeasible = this.exit?.reason.startsWith("infeasible") ?? false;
    return {
      ...this.transform.restore(this.final ?? this.answer(), isInfeasible),
      major,
      minor,
      jacobianError,
      smooth: this.transform.smooth && { form: this.inner.form, solution },
      search: search && { ...search, bound: this.objective(search.bound) },
    };
  }

  variables(): Float64Array {
    const { form } = this.inner;
    const x = new Float64Array(form.n);
    const values = new Float64Array(this.form.n);
    form.toUser(this.optimizer.variables?.() ?? this.optimizer.solution().values, x);
    this.transform.expand(x, values);
    return values;
  }

  legacy(): Legacy {
    const { inner, places } = this;
    const legacy = this.optimizer.legacy?.();
    inner.analyses.release();
    return {
      isScaled: legacy?.isScaled ?? false,
      learnt: legacy?.learnt,
      smooth: this.transform.smooth,
      inner: { ...inner, inner: legacy?.inner, answer: this.final },
      reducedHessian:
        legacy &&
        outerCurvature(
          inner.form,
          places,
          legacy.reducedHessian,
          Math.sign(this.objective(1) - this.objective(0)),
        ),
    };
  }

  note(note: Note): void {
    const { form, places } = this;
    if (note.kind === "factor")
      return this.host.note({
        ...note,
        basic: note.basic.map((j) => places[j]).filter((j) => j >= 0),
      });
    if (note.kind === "derivative") return this.host.note(this.derivative(note));
    // Near the apex of a norm, the library's own Hessian changes too fast to be tested.
    if (note.kind === "hessian" && this.inner.form.n > form.n && hasExactDerivatives(form.problem))
      return;
    if (note.kind === "hessian")
      return this.host.note({
        ...note,
        row: this.variable(note.row),
        column: this.variable(note.column),
      });
    if (note.kind === "warning") {
      const isOfRow = note.about === "dropped-row" || note.about === "flat-objective";
      return this.host.note({
        ...note,
        index: isOfRow ? this.row(note.index) : this.variable(note.index),
      });
    }
    if (note.kind === "scales") {
      const scales = new Float64Array(form.n + form.m).fill(1);
      places.forEach((place, j) => place >= 0 && (scales[place] = this.inner.form.scales[j]));
      return this.host.note({ ...note, scales });
    }
    if (note.kind !== "undefined") return this.host.note(note);
    const [values, x] = [new Float64Array(form.n), new Float64Array(form.n)];
    this.transform.expand(note.x, values);
    form.toUser(values, x);
    this.host.note({ ...note, x, row: note.row < 0 ? -1 : this.row(note.row) });
  }

  private answer(): Answer {
    return toAnswer(this.inner.form, this.optimizer.solution());
  }

  private objective(inner: number): number {
    return this.transform.objective(this.inner.form.userObjective(inner));
  }

  private major(record: MajorRecord): MajorRecord {
    return Object.assign(this.record, record, {
      objective: this.objective(record.objective),
      merit: this.objective(record.merit),
    });
  }

  private minor(record: MinorRecord): MinorRecord {
    const { kind, minor, step, reducedCost, pivot } = record;
    const place = (j: number): number => (j < 0 ? j : this.places[j]);
    return {
      kind,
      minor,
      step,
      reducedCost,
      pivot,
      entering: place(record.entering),
      leavingSuperbasic: place(record.leavingSuperbasic),
      leavingBasic: place(record.leavingBasic),
      measure: (): MinorMeasures => {
        const measures = record.measure();
        return { ...measures, objective: this.objective(measures.objective) };
      },
    };
  }

  private translate(exit: Exit): Exit {
    const { variable, derivative } = exit;
    if (exit.reason === "infeasible-linear" && this.inner.form.m < this.form.m)
      return { ...exit, isPresolved: true };
    if (variable !== undefined) return { ...exit, variable: this.variable(variable) };
    return derivative ? { ...exit, derivative: this.derivative(derivative) } : exit;
  }

  private derivative(note: DerivativeNote): DerivativeNote {
    const { form } = this;
    const isTurned = form.objectiveScale * this.inner.form.objectiveScale < 0;
    const sign = isTurned && this.row(note.row) === form.objective ? -1 : 1;
    const variable = note.variable < 0 ? -1 : this.variable(note.variable);
    return {
      ...note,
      row: this.row(note.row),
      variable,
      given: sign * note.given,
      estimate: sign * note.estimate,
    };
  }

  /** The user's index of one of the transformed problem's. */
  private variable(k: number): number {
    return this.form.userIndex[Math.max(0, this.transform.places[k])];
  }

  private row(k: number): number {
    const place = this.transform.places[this.inner.form.n + k];
    return place < 0 ? Math.max(0, this.form.objective) : this.form.userIndex[place];
  }
}

/** It is a function of its own, so that it holds on to nothing else of the run. */
export function outerCurvature(
  { scales, objectiveScale }: StandardForm,
  places: Int32Array,
  inner: Legacy["reducedHessian"],
  sign = 1,
): Legacy["reducedHessian"] {
  return (
    inner &&
    (() => {
      const { superbasics, values } = inner();
      const size = superbasics.length;
      const unit = (k: number): number =>
        (sign * Math.abs(objectiveScale)) /
        (scales[superbasics[Math.floor(k / size)]] * scales[superbasics[k % size]]);
      return {
        superbasics: superbasics.map((j) => places[j]),
        values: values.map((value, k) => value * unit(k)),
      };
    })
  );
}

function hasSameStructure(a: Problem, b: Problem): boolean {
  const isSame = (p: unknown, q: unknown): boolean => {
    if (!p || !q) return p === q;
    const [one, other] = [p as Pattern, q as Pattern];
    return isSameList(one.rows, other.rows) && isSameList(one.cols, other.cols);
  };
  const isAlike =
    a.n === b.n && a.nF === b.nF && a.objRow === b.objRow && a.maximize === b.maximize;
  return isAlike && isSame(a.A, b.A) && isSame(a.G, b.G) && isSame(a.H, b.H);
}
