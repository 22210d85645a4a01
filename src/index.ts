export { iterate, type Run } from "./api/iterate.js";
export type { Settings } from "./api/settings.js";
export { solve } from "./api/solve.js";
export { readNl } from "./formats/nl.js";
export { Options } from "./options/options.js";
export { InputError } from "./problem/input-error.js";
export type { Coordinates, Pattern, Problem } from "./problem/problem.js";
export type { Result, Start } from "./problem/result.js";
export type { Evaluation, MajorIteration, MinorIteration, Step } from "./problem/steps.js";
