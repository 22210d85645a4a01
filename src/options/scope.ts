import type { OptionValues } from "./values.js";

type Field = keyof OptionValues;
type Method = OptionValues["method"];

const only = (methods: readonly Method[], ...fields: Field[]): [string, readonly Method[]][] =>
  fields.map((field) => [field, methods]);

/** The options that only some methods read. Setting one for another method draws a warning. */
export const SCOPES: ReadonlyMap<string, readonly Method[]> = new Map([
  ...only(
    ["SQP"],
    "elasticWeight",
    "hessianMemory",
    "hessianFrequency",
    "hessianUpdates",
    "newSuperbasicsLimit",
  ),
  ...only(["SQP", "MINOS"], "minorIterationsLimit", "violationLimit"),
  ...only(["MINOS", "GRG"], "hessianDimension"),
  ...only(
    ["MINOS"],
    "completion",
    "lagrangian",
    "penaltyParameter",
    "majorDamping",
    "minorDamping",
    "radiusOfConvergence",
    "subspaceTolerance",
    "multiplePrice",
  ),
]);
