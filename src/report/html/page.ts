import { objectiveRow } from "../../problem/objective-row.js";
import type { Problem } from "../../problem/problem.js";
import type { Result } from "../../problem/result.js";
import type { MajorIteration } from "../../problem/steps.js";
import { checkStrings, isIntegerIn, refuse } from "../../problem/validate-values.js";
import { checkResult } from "../items.js";
import { figure } from "../text.js";
import {
  checkExplanation,
  conflictSection,
  type Explanation,
  rangeSections,
} from "./explanation.js";
import { fitSections } from "./fit.js";
import { limitSections } from "./limits.js";
import { count, counted, markup, type Markup } from "./markup.js";
import { plot } from "./plot.js";
import { STYLE } from "./style.js";
import { variableSection } from "./variables.js";

const PLOTS = [
  { field: "objective", title: "Objective", scale: "auto", note: "Value at each iterate" },
  { field: "feasibility", title: "Feasibility", scale: "log", note: "Largest nonlinear violation" },
  { field: "optimality", title: "Optimality", scale: "log", note: "Largest complementarity gap" },
] as const;

const MOST_WARNINGS = 100;
/** An optimality above this is no evidence of an optimum. */
const LARGE_OPTIMALITY = 1e-4;

/**
 * A report of a run as one HTML page, with no script and no link to another file: the outcome, the
 * warnings, the variables with a plot of each indexed family, the violated limits, and the binding
 * ones ranked by their multipliers. For a fit it also has the unknowns with their standard errors,
 * and a plot of the residuals.
 *
 * @param problem - The problem that was solved. Nothing is evaluated.
 * @param result - Its result, which may have been through JSON.
 * @param majors - The run's major steps in order, for plots of its progress.
 * @throws InputError if the problem is invalid, the result does not fit it, or `majors`
 * holds anything but major steps.
 * @example
 * ```ts
 * import { formatReport, type MajorIteration, type Problem, solve } from "sparse-sqp";
 *
 * const problem: Problem = {
 *   n: 1,
 *   nF: 1,
 *   objRow: 0,
 *   xLow: [1],
 *   evaluate: ({ x, f }) => (f[0] = Math.exp(x[0])),
 * };
 * const majors: MajorIteration[] = [];
 * const result = solve(problem, {
 *   onIteration: (step) => step.kind === "major" && majors.push(step),
 * });
 * const page = formatReport(problem, result, majors);
 * console.log(page.includes("lowers the objective by 2.72 per unit")); // true
 * ```
 */
export function formatReport(
  problem: Problem,
  result: Result,
  majors?: readonly Pick<MajorIteration, "major" | "objective" | "feasibility" | "optimality">[],
): string;
/**
 * The same, with the conflict of an infeasible problem or the ranges of an LP.
 *
 * @throws InputError also if the explanation does not fit the problem.
 */
export function formatReport(
  problem: Problem,
  result: Result,
  majors:
    | readonly Pick<MajorIteration, "major" | "objective" | "feasibility" | "optimality">[]
    | undefined,
  explanation: Explanation,
): string;
export function formatReport(
  problem: Problem,
  result: Result,
  majors: readonly Pick<
    MajorIteration,
    "major" | "objective" | "feasibility" | "optimality"
  >[] = [],
  explanation: Explanation = {},
): string {
  problem = checkResult(problem, result);
  checkStrings("result.warnings", result.warnings);
  checkMajors(majors);
  checkExplanation(explanation, problem);

  const name = problem.name || "Optimization report";
  const plots = PLOTS.map(({ field, title, scale, note }) => {
    const points = majors.map((step) => ({ iteration: step.major, value: step[field] }));
    return markup`<figure class="card"><figcaption>${title} <span>${note}</span></figcaption>
${plot(title, points, scale)}</figure>`;
  });
  // The fit's fields are checked here, before the limits read them.
  const fit = fitSections(problem, result);
  const { violated, binding } = limitSections(problem, result);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${name}: ${result.status}</title>
${STYLE}</head>
<body><main><h1>${name}</h1>
<p class="note">${sizes(problem)}</p>
${outcome(result)}
${result.warnings.length > 0 ? warnings(result.warnings) : ""}
${conflictSection(problem, explanation)}
${violated}
${variableSection(problem, result)}
${fit}
${majors.length > 0 ? markup`<section><h2>Progress</h2><div class="plots">${plots}</div></section>` : ""}
${binding}
${rangeSections(problem, result, explanation)}
</main></body></html>
`.source;
}

function checkMajors(majors: readonly { major: number }[]): void {
  if (!Array.isArray(majors)) refuse("majors", majors, "an array of major steps");
  const k = majors.findIndex((step) => !isIntegerIn(step?.major, 0, Number.MAX_SAFE_INTEGER));
  if (k >= 0) refuse(`majors[${k}]`, majors[k], 'a step of kind "major"');
}

function sizes(problem: Problem): string {
  const { n, nF, residualRows } = problem;
  const rows = nF - (objectiveRow(problem) < 0 ? 0 : 1);
  if (!residualRows) return `${counted(n, "variable")}, ${counted(rows, "constraint")}`;
  const { length } = residualRows;
  return `${counted(n, "unknown")}, ${counted(length, "residual")}, ${counted(rows - length, "constraint")}`;
}

function outcome(result: Result): Markup {
  const { status, success, ifail, counts, search } = result;
  const isLarge = success && result.optimality > LARGE_OPTIMALITY;
  // The message gives the measures that the run was judged by. A fit, for one, has another test.
  const isDoubtful = isLarge && result.message.includes("optimality");
  const isUnfinished = ["inaccurate", "limit", "stopped"].includes(status);
  const facts = Object.entries({
    Objective: figure(result.objective, 10),
    Feasibility: figure(result.feasibility, 2),
    ...((!isLarge || isDoubtful) && { Optimality: figure(result.optimality, 2) }),
    ...(search && {
      Bound: figure(search.bound, 10),
      Gap: Number.isFinite(search.gap) ? `${figure(100 * search.gap, 3)}%` : "—",
      Nodes: count(search.nodes),
    }),
    "Major iterations": count(counts.major),
    "Minor iterations": count(counts.minor),
    Evaluations: count(counts.evaluations),
    Superbasics: count(result.nS),
  }).map(([label, value]) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`);
  return markup`<section class="card outcome ${success && !isDoubtful ? "good" : success || isUnfinished ? "doubtful" : "bad"}">
<h2 class="status">${status}${success ? "" : markup` <span class="tally">ifail ${ifail}</span>`}</h2>
<p>${result.message}</p>
${isDoubtful ? markup`<p>The optimality is large for an optimum. Check the tolerances and the units.</p>` : ""}<dl>${facts}</dl></section>`;
}

function warnings(texts: readonly string[]): Markup {
  const items = texts.slice(0, MOST_WARNINGS).map((text) => markup`<li>${text}</li>`);
  const rest = texts.length - items.length;
  return markup`<section class="doubtful"><h2>Warnings <span class="tally">${count(texts.length)}</span></h2>
<ul class="card outcome">${items}${rest > 0 ? markup`<li>${count(rest)} more are not listed.</li>` : ""}</ul></section>`;
}
