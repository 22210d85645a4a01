import { startAt } from "../core/answer.js";
import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Limits } from "../problem/plain-problem.js";
import type { Start } from "../problem/result.js";
import { endsRun, type HotSolver, type Trial } from "../transform/hot-solver.js";
import type { Domain } from "./domain.js";
import { type Relaxation, Solved } from "./relaxation.js";
import { NODE_MAJORS } from "./tuning.js";

/** Thrown by a solve whose end is that of the whole search. */
export class SearchEnded extends Error {
  constructor(readonly exit: Exit) {
    super(exit.reason);
  }
}

/** The problem's own bounds, with those of the integers from arrays in the form's order. */
export function boundsWithin(
  { userIndex }: StandardForm,
  own: Limits,
  integers: Int32Array,
  lower: Float64Array,
  upper: Float64Array,
): Pick<Limits, "xLow" | "xUpp"> {
  const [xLow, xUpp] = [own.xLow.slice(), own.xUpp.slice()];
  for (const j of integers) [xLow[userIndex[j]], xUpp[userIndex[j]]] = [lower[j], upper[j]];
  return { xLow, xUpp };
}

/** A quadratic or nonlinear problem as it is, each solve starting hot from its parent's. */
export class NlpRelaxation implements Relaxation {
  readonly x: Float64Array;
  readonly reducedCosts: Float64Array | undefined;
  objective = NaN;
  iterations = 0;

  constructor(
    private readonly form: StandardForm,
    private readonly limits: Limits,
    private readonly integers: Int32Array,
    private readonly solver: HotSolver,
    private start: Start,
    private readonly isConvex: boolean,
    /** What the solver's objective lacks of the problem's. */
    private readonly offset = 0,
  ) {
    this.x = new Float64Array(form.n);
    this.reducedCosts = isConvex ? new Float64Array(form.n) : undefined;
  }

  *solve({ lower, upper }: Domain, cutoff: number): Work<Solved> {
    const { form, x, reducedCosts } = this;
    const bounds = boundsWithin(form, this.limits, this.integers, lower, upper);
    const options = {
      majorIterationsLimit: NODE_MAJORS + form.n,
      secondLook: !this.isConvex,
      isQuick: true,
    };
    const trial: Trial = yield* this.solver.solve(bounds, this.start, options);
    const { reason } = trial.exit;
    this.iterations++;
    if (endsRun(trial.exit)) throw new SearchEnded(trial.exit);
    if (reason.startsWith("infeasible")) return Solved.Empty;
    for (let j = 0; j < x.length; j++) {
      x[j] = trial.values[form.userIndex[j]];
      if (reducedCosts)
        reducedCosts[j] = trial.multipliers[form.userIndex[j]] * form.objectiveScale;
    }
    this.objective = trial.cost + this.offset;
    if (reason !== "optimal") return Solved.Failed;
    this.start = startAt(trial, form.n);
    return this.objective > cutoff ? Solved.Empty : Solved.Optimal;
  }

  save(): () => void {
    const { start } = this;
    return () => (this.start = start);
  }
}
