import type { Batch, Request, Work } from "../../core/events.js";
import { newRequest, type Point } from "../../core/point.js";
import type { StandardForm } from "../../core/standard-form.js";
import { prepare } from "../../evaluation/requests.js";
import { Arena } from "../../linalg/arena.js";
import { isEqual } from "../../linalg/vector.js";
import type { Pattern } from "../../problem/problem.js";
import { type MergedPattern, mergePattern, mergeValues } from "./merged-pattern.js";

/** How the variables and rows of a standard form stand in a smaller problem. */
export interface Substitution {
  /** The variables and the rows of that problem. */
  readonly size: number;
  readonly nF: number;
  /** Each of the form's variables is `slope` times this one, plus a constant. It is −1 for a fixed one. */
  readonly columnOf: Int32Array;
  readonly slope: Float64Array;
  /** That of each row and of the objective, or −1. */
  readonly rowOf: Int32Array;
}

/** Puts the smaller problem's requests to the user, and their answers into its terms by the chain rule. */
export class Relay {
  readonly G: MergedPattern;
  readonly H: MergedPattern | undefined;
  private readonly weightsOfG: Float64Array;
  private readonly weightsOfH: Float64Array;
  private readonly requests: Request[] = [];
  private readonly values: Float64Array;
  private forHessian: Request | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly substitution: Substitution,
    private readonly expand: (x: Float64Array, values: Float64Array) => void,
  ) {
    this.values = new Float64Array(form.n);
    this.weightsOfG = new Float64Array(form.G.rows.length);
    this.weightsOfH = new Float64Array(form.H?.rows.length ?? 0);
    this.G = this.mergeJacobian();
    this.H = form.H && this.mergeHessian(form.H);
  }

  *answer({ requests, count }: Batch): Work<void> {
    const { hessian } = requests[0] ?? {};
    if (hessian) return yield* this.answerHessian(requests[0].x, hessian);
    for (let k = 0; k < count; k++) {
      const { x, needF, needG } = requests[k];
      this.expand(x, this.values);
      prepare(this.form, this.values, (this.requests[k] ??= this.newRequest()), needF, needG);
    }
    yield { kind: "batch", requests: this.requests, count };
    for (let k = 0; k < count; k++) this.translate(this.requests[k], requests[k]);
  }

  /** Gives a point the last answer, if that was for it, or `isAny`. */
  recall({ values, request }: Point, isAny = false): boolean {
    const [last] = this.requests;
    this.form.toUser(values, request.x);
    if (!last?.needF || !last.needG || !(isAny || isEqual(last.x.length, last.x, request.x)))
      return false;
    request.f.set(last.f);
    request.G.set(last.G);
    request.needG = true;
    request.rejected = last.rejected;
    return true;
  }

  private newRequest(): Request {
    return newRequest(this.form.problem, new Float64Array(this.form.G.rows.length), new Arena());
  }

  private translate(from: Request, to: Request): void {
    const { n, m, nonlinearRows, userIndex, objective, objectiveScale } = this.form;
    const { rowOf } = this.substitution;
    for (let i = 0; i < nonlinearRows; i++) to.f[rowOf[i]] = from.f[userIndex[n + i]];
    if (this.form.nonlinearObjective) to.f[rowOf[m]] = from.f[objective] / objectiveScale;
    if (from.needG) mergeValues(this.G.targets, this.weightsOfG, from.G, to.G);
    to.rejected = from.rejected;
  }

  private *answerHessian(x: Float64Array, inner: NonNullable<Request["hessian"]>): Work<void> {
    const { form, H } = this;
    const { n, m, nonlinearRows, userIndex, objective, objectiveScale } = form;
    const { rowOf } = this.substitution;
    const request = (this.forHessian ??= this.newRequest());
    const { weights, values } = (request.hessian ??= {
      weights: new Float64Array(form.problem.nF),
      values: new Float64Array(this.weightsOfH.length),
    });
    this.expand(x, this.values);
    prepare(form, this.values, request, false, false);
    for (let i = 0; i < nonlinearRows; i++) weights[userIndex[n + i]] = inner.weights[rowOf[i]];
    if (form.nonlinearObjective) weights[objective] = inner.weights[rowOf[m]] / objectiveScale;
    values.fill(NaN);
    yield { kind: "batch", requests: [request], count: 1 };
    if (H) mergeValues(H.targets, this.weightsOfH, values, inner.values);
  }

  /** A row whose variables are all fixed keeps one entry, of zero, so that its f still counts. */
  private mergeJacobian(): MergedPattern {
    const { form, weightsOfG } = this;
    const { G, slots, m, nonlinearRows } = form;
    const { size, nF, columnOf, rowOf, slope } = this.substitution;
    const base = form.problem.indexBase ?? 0;
    const count = G.rows.length;
    const rows = new Int32Array(count + nonlinearRows + 1);
    const cols = new Int32Array(rows.length).fill(-1);
    const hasEntry = new Uint8Array(nF);
    for (let e = 0; e < count; e++) {
      const i = form.rowOf[G.rows[e] - base];
      const j = form.columnOf[G.cols[e] - base];
      if (slots[slots.length - count + e] < 0 || columnOf[j] < 0) continue;
      hasEntry[(rows[e] = rowOf[i])] = 1;
      cols[e] = columnOf[j];
      weightsOfG[e] = slope[j] / form.rowScale(i);
    }
    const any = cols.find((j) => j >= 0) ?? 0;
    for (let i = 0; i <= nonlinearRows; i++) {
      const row = i < nonlinearRows ? rowOf[i] : form.nonlinearObjective ? rowOf[m] : -1;
      if (row >= 0 && !hasEntry[row]) [rows[count + i], cols[count + i]] = [row, any];
    }
    return mergePattern(rows, cols, nF, size);
  }

  private mergeHessian(H: Pattern): MergedPattern {
    const { form, weightsOfH } = this;
    const { size, columnOf, slope } = this.substitution;
    const base = form.problem.indexBase ?? 0;
    const count = H.rows.length;
    const [rows, cols] = [new Int32Array(count), new Int32Array(count)];
    for (let e = 0; e < count; e++) {
      const [i, j] = [form.columnOf[H.rows[e] - base], form.columnOf[H.cols[e] - base]];
      rows[e] = Math.max(i, j);
      cols[e] = Math.min(i, j);
    }
    // Of a pair that the user has given twice, only the first counts.
    const { targets, rows: distinct } = mergePattern(rows, cols, form.n, form.n);
    const isSeen = new Uint8Array(distinct.length);
    for (let e = 0; e < count; e++) {
      const [i, j] = [rows[e], cols[e]];
      // A pair within one tree comes to the diagonal from both triangles.
      weightsOfH[e] = slope[i] * slope[j] * (i !== j && columnOf[i] === columnOf[j] ? 2 : 1);
      rows[e] = Math.max(columnOf[i], columnOf[j]);
      cols[e] = isSeen[targets[e]] ? -1 : Math.min(columnOf[i], columnOf[j]);
      isSeen[targets[e]] = 1;
    }
    return mergePattern(rows, cols, size, size);
  }
}
