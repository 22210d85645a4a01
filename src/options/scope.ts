import type { OptionValues } from "./values.js";

type Field = keyof OptionValues;
type Method = OptionValues["method"] | "multistart";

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
  ...only(["RBF"], "rbfStrategy", "rbfKernel", "rbfDesign"),
  ...only(["RBF", "multistart"], "randomSeed"),
  ...only(["multistart"], "startingPoints"),
  ...only(
    ["SQP", "MINOS", "GRG"],
    "majorOptimalityTolerance",
    "majorStepLimit",
    "linesearchTolerance",
    "scaleOption",
    "superbasicsLimit",
    "crashOption",
  ),
  ...only(["MINOS", "GRG"], "hessianDimension", "conjugateGradientMethod"),
  ...only(
    ["GRG"],
    "initialFeasibilityTolerance",
    "objectiveChangeTolerance",
    "smallChangesLimit",
    "phase1ObjectiveWeight",
    "newtonIterationsLimit",
    "quadraticEstimates",
  ),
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
