// The answers that AMPL, Pyomo and JuMP expect of a solver.
import manifest from "../../package.json" with { type: "json" };
import type { NlShape } from "../formats/nl/header.js";
import { type Suffixes, writeSol } from "../formats/nl/sol.js";
import type { Options } from "../options/options.js";
import type { InputError } from "../problem/input-error.js";
import type { Problem } from "../problem/problem.js";
import type { Result } from "../problem/result.js";
import { printable } from "../report/text.js";
import { type DriverOptions, Want } from "./ampl-options.js";
import { ImpossibleBounds } from "./model-check.js";

export const VERSION = `sqp ${manifest.version}`;

/** The .sol file, with the message that the modelling system shows its user. */
export function formatAnswer(
  shape: NlShape,
  problem: Problem,
  result: Result,
  options: Options,
  { objno = 1 }: DriverOptions,
): string {
  const { message, objective, counts, warnings } = result;
  const work = `${counts.major} major and ${counts.minor} minor iterations`;
  const lines = [
    `${VERSION}: ${message}`,
    problem.objRow === undefined ? work : `${work}, objective ${objective}`,
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
  const maximizes = options.get("Maximize") || (problem.maximize && !options.get("Minimize"));
  const suffixes = boundMultipliers(problem, result, maximizes ? -1 : 1);
  return writeSol(shape, result, lines.map(printable), suffixes, Math.max(objno - 1, 0));
}

/** The .sol file of a model that was not run. It holds the reason, and the start if that was read. */
export function formatRefusal(shape: NlShape, reason: InputError, problem?: Problem): string {
  const status = reason instanceof ImpossibleBounds ? "infeasible" : "refused";
  const line = printable(`${VERSION}: ${reason.message}`);
  return writeSol(shape, { status, x: Array.from(problem?.x0 ?? []), FMul: [] }, [line]);
}

/** Pyomo reads `rc`. JuMP reads the same numbers, parted by the bound that each belongs to. */
function boundMultipliers({ xLow, xUpp }: Problem, { x, xMul }: Result, sense: number): Suffixes {
  if (!xMul.every(Number.isFinite)) return {};
  const sides = xMul.map((multiplier, j) => {
    const [low, upp] = [xLow?.[j] ?? -Infinity, xUpp?.[j] ?? Infinity];
    if (low === -Infinity && upp === Infinity) return "neither";
    const isAtLower = low === upp ? sense * multiplier > 0 : x[j] - low <= upp - x[j];
    return isAtLower ? "lower" : "upper";
  });
  return {
    rc: xMul,
    lower_bound_duals: xMul.map((value, j) => (sides[j] === "lower" ? value : 0)),
    upper_bound_duals: xMul.map((value, j) => (sides[j] === "upper" ? value : 0)),
  };
}

/** The lists that `wantsol` asks for. Without names they use AMPL's, which count from 1. */
export function formatWanted(
  shape: NlShape,
  problem: Problem,
  result: Result,
  wantsol = 0,
): string {
  const list = (title: string, values: number[], nameOf: (k: number) => string): string =>
    `\n${title}\n${values.map((value, k) => `${printable(nameOf(k))}  ${value}\n`).join("")}`;
  const { xNames, FNames } = problem;
  const multipliers = result.FMul.slice(0, shape.constraints);
  let text = "";
  if (wantsol & Want.Values) {
    text += list("Variable  Value", result.x, (j) => xNames?.[j] ?? `_svar[${j + 1}]`);
  }
  if (wantsol & Want.Multipliers) {
    text += list("Constraint  Multiplier", multipliers, (i) => FNames?.[i] ?? `_scon[${i + 1}]`);
  }
  return text;
}
