import { GENERATED_PATTERNS } from "../../problem/hessian-pattern.js";
import type { Pattern, Problem } from "../../problem/problem.js";
import type { Evaluation } from "../../problem/steps.js";
import { findFault, findKink } from "./diagnosis.js";
import { sweepForward } from "./forward.js";
import { planHessian } from "./hessian-plan.js";
import { HessianSweep } from "./hessian.js";
import type { ParameterLayout } from "./parameter-layout.js";
import type { Tape } from "./program.js";
import { sweepReverse } from "./reverse.js";

const FEW_EDGES = 300;

/** A tape as a problem's functions. It holds no reference to the graph, which can then be freed. */
export class TapeFunctions {
  readonly kind = "formulas";
  readonly G: { rows: Int32Array; cols: Int32Array };
  private sweep: HessianSweep | undefined | null = null;
  private pattern: Pattern | undefined = undefined;
  /** Whether the tape's values and partials are those of the variables that it holds. */
  private hasPartials = false;

  /** `rows` has the row of each output. */
  constructor(
    private readonly tape: Tape,
    private readonly rows: Int32Array,
    private readonly parameters: ParameterLayout,
  ) {
    this.G = { rows: new Int32Array(tape.cols.length), cols: tape.cols.slice() };
    rows.forEach((row, r) => this.G.rows.fill(row, tape.colStart[r], tape.colStart[r + 1]));
  }

  get isSmall(): boolean {
    return this.tape.operand.length <= FEW_EDGES && this.tape.totals.length === 0;
  }

  /** The pattern of the Hessian, unless that is too dense. It is found on first use. */
  get H(): Pattern | undefined {
    const plan = this.hessianSweep?.plan;
    if (plan && !this.pattern)
      GENERATED_PATTERNS.add((this.pattern = { rows: plan.rows, cols: plan.cols }));
    return this.pattern;
  }

  readonly evaluate = ({ x, f, G, needF, needG, hessian, parameters }: Evaluation): void => {
    const { tape, rows } = this;
    const { value, outputs, firstVariable } = tape;
    if (this.parameters.load(parameters, tape)) this.hasPartials = false;
    // A Hessian is nearly always wanted where the gradients just were.
    if (needF || needG || !hessian || !this.hasPartials || !this.holds(x)) {
      value.set(x, firstVariable);
      sweepForward(tape, (this.hasPartials = needG || !!hessian));
    }
    for (let r = 0; r < rows.length; r++) f[rows[r]] = value[outputs[r]];
    if (needG) sweepReverse(tape, G);
    const sweep = hessian && this.hessianSweep;
    if (sweep?.plan.rows.length === hessian?.values.length && hessian)
      sweep?.run(hessian.weights, rows, hessian.values);
  };

  faultAt(row: number, x: Float64Array, parameters: Problem["parameters"]): string | undefined {
    const { tape } = this;
    this.parameters.load(parameters, tape);
    tape.value.set(x, tape.firstVariable);
    sweepForward(tape, (this.hasPartials = true));
    return findFault(tape, this.rows.indexOf(row));
  }

  kink(): { row: number; operation: string } | undefined {
    const found = findKink(this.tape);
    return found && { row: this.rows[found.output], operation: found.operation };
  }

  private get hessianSweep(): HessianSweep | undefined {
    if (this.sweep !== null) return this.sweep;
    const plan = planHessian(this.tape);
    return (this.sweep = plan && new HessianSweep(this.tape, plan));
  }

  private holds(x: Float64Array): boolean {
    const { value, firstVariable } = this.tape;
    for (let j = 0; j < x.length; j++) if (x[j] !== value[firstVariable + j]) return false;
    return true;
  }
}
