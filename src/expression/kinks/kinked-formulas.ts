import type { PlainProblem } from "../../problem/plain-problem.js";
import { PROVENANCES, type Reformulation, type Smoother } from "../../problem/provenance.js";
import { Demand, demandsOfNodes, demandsOfRows } from "../analysis/demands.js";
import { flatten, type Formulas } from "../analysis/flatten.js";
import { Ranges } from "../analysis/ranges.js";
import { Op } from "../op.js";
import { sweepForward } from "../tape/forward.js";
import type { ParameterLayout } from "../tape/parameter-layout.js";
import type { Tape } from "../tape/program.js";
import { recordTape } from "../tape/tape.js";
import {
  chooseTreatment,
  distanceToCorner,
  findKinks,
  isKink,
  type Kink,
  Treatment,
} from "./kink.js";
import { eitherOr, findProducts, type Product } from "./products.js";
import { type Addition, Rewriter } from "./rewriter.js";
import { SmoothModel } from "./smooth-model.js";

/** Within this of its corner, beside its arguments, a kink that was left as it is makes a verdict doubtful. */
const NEAR_CORNER = 1e-5;

/** Rewriting takes several copies of the formulas, so those with more nodes than this stay as they are. */
const MOST_NODES = 2e6;

/** The formulas written out, with their kinks and a tape of the kinks' arguments. */
interface Survey {
  readonly formulas: Formulas;
  readonly kinks: readonly Kink[];
  readonly arguments: Tape;
  /** Where each kink's begin among its outputs. */
  readonly firsts: readonly number[];
}

/** Nothing if the formulas have neither a kink nor, where those count, a product that could be a pair. */
export function smootherOf(
  formulas: Formulas,
  n: number,
  layout: ParameterLayout,
  seeksPairs: boolean,
): Smoother | undefined {
  const { graph } = formulas;
  const products = seeksPairs ? findProducts(formulas) : [];
  if (graph.ops.length > MOST_NODES) return undefined;
  const hasKinks = graph.ops.some(isKink);
  return hasKinks || products.length > 0
    ? new KinkedFormulas(formulas, n, layout, products, hasKinks)
    : undefined;
}

class KinkedFormulas implements Smoother {
  private known: Survey | undefined = undefined;
  /** The last model of each round, which serves while the decisions are the same. */
  private readonly models: { readonly decisions: string; readonly model: SmoothModel }[] = [];

  constructor(
    private readonly given: Formulas,
    private readonly n: number,
    private readonly layout: ParameterLayout,
    private readonly products: readonly Product[],
    private readonly hasKinks: boolean,
  ) {}

  reformulate(user: PlainProblem, isThorough: boolean): Reformulation | undefined {
    const pairs = eitherOr(this.products, user);
    if (user.n !== this.n || (!this.hasKinks && pairs.length === 0)) return undefined;
    const { formulas, kinks } = this.survey;
    if (formulas.rows.some(({ row }) => row >= user.nF)) return undefined;
    const ranges = new Ranges(formulas.graph, user, this.layout.flat(user.parameters));
    const ofRows = demandsOfRows(user);
    for (const { row } of pairs) ofRows[row] = Demand.None;
    const demands = demandsOfNodes(formulas, ranges, ofRows);
    const treat = (isAll: boolean): Treatment[] =>
      kinks.map((kink) => chooseTreatment(kink, demands[kink.node], ranges, isAll));
    const [treatments, utmost] = [treat(isThorough), treat(true)];
    const waiting = [...kinks.keys()].filter((k) => treatments[k] !== utmost[k]);
    const isNearCorner = (x: ArrayLike<number>): boolean => {
      const argumentsOf = this.argumentsAt(x, user);
      return waiting.some((k) => {
        const args = argumentsOf(k);
        return !(
          distanceToCorner(kinks[k].op, args) >
          NEAR_CORNER * Math.max(1, Math.abs(args[0]))
        );
      });
    };
    const isFinal = waiting.length === 0;
    if (pairs.length === 0 && treatments.every((treatment) => treatment === Treatment.AsItIs))
      return isFinal ? undefined : { isFinal, isNearCorner };

    const whole = new Set([
      ...Array.from(user.residualRows ?? []),
      ...Array.from(user.complementary?.rows ?? []),
    ]);
    const kindOf = (row: number): "whole" | "ordinary" | "dropped" =>
      whole.has(row) ? "whole" : ofRows[row] ? "ordinary" : "dropped";
    const isConfined = (node: number): boolean => (demands[node] & Demand.Confined) > 0;
    const decisions = [
      treatments,
      kinks.map(({ node }) => +isConfined(node)),
      formulas.rows.map(({ row }) => kindOf(row)[0]),
      pairs.map(({ row }) => row),
      user.nF,
    ].join(";");
    if (this.models[+isThorough]?.decisions !== decisions) {
      const rewriter = new Rewriter(formulas, kinks, treatments, isConfined, this.n);
      for (const {
        variables: [a, b],
      } of pairs)
        rewriter.pair(a, rewriter.graph.variable(b), () => NaN);
      const model = new SmoothModel(formulas, rewriter, user, kindOf, this.layout);
      if (model.functions) PROVENANCES.set(model.functions.evaluate, model.functions);
      this.models[+isThorough] = { decisions, model };
    }
    const { model } = this.models[+isThorough];
    const problemFor = (data: PlainProblem, wantsHessian: boolean): PlainProblem => {
      const problem = model.problem(data, ranges, wantsHessian);
      for (const { row } of pairs) [problem.FLow[row], problem.FUpp[row]] = [-Infinity, Infinity];
      return problem;
    };
    const lift = (x: ArrayLike<number>): { x: number[]; F: number[] } => {
      const argumentsOf = this.argumentsAt(x, user);
      const valueOf = ({ kink, at }: Addition): number => at(argumentsOf(kink));
      return { x: model.rewriter.variables.map(valueOf), F: model.rewriter.rows.map(valueOf) };
    };
    return { isFinal, isNearCorner, smooth: { problemFor, lift } };
  }

  private get survey(): Survey {
    if (this.known) return this.known;
    const formulas = flatten(this.given, isKink);
    const { graph } = formulas;
    const kinks = findKinks(formulas);
    const firsts = [0];
    for (const { args } of kinks) firsts.push(firsts[firsts.length - 1] + args.length);
    const outputs = kinks.flatMap(({ args }) =>
      args.map((arg) => graph.append(Op.Sum, 0, [graph.computed(arg)])),
    );
    return (this.known = {
      formulas,
      kinks,
      firsts,
      arguments: recordTape(graph, outputs, this.n),
    });
  }

  private argumentsAt(
    x: ArrayLike<number>,
    { parameters }: PlainProblem,
  ): (kink: number) => Float64Array {
    const { arguments: tape, firsts } = this.survey;
    this.layout.load(parameters, tape);
    tape.value.set(x, tape.firstVariable);
    sweepForward(tape, false);
    const values = Float64Array.from(tape.outputs, (slot) => tape.value[slot]);
    return (kink) => values.subarray(firsts[kink], firsts[kink + 1]);
  }
}
