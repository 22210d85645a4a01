// What docs/options.md says of each row of the keyword table. It stands apart to stay out of the bundle.
export const HELP = {
  sense: "The direction of optimization. A feasible point ignores the objective.",
  infiniteBound: "A bound of this size or more is infinite.",
  coldStart: "Whether the states in `start` are hints for the crash, or a basis.",
  minorFeasibilityTolerance: "The largest violation of a bound or a linear row.",
  timeLimit: "The most seconds for a run. Unlike in SNOPT, 0 is a limit too.",
  printFile: "Where the full log goes: see [Output](output.md).",
  summaryFile: "Where the brief log goes.",
  solutionFile: "Where the solution tables go.",
  majorPrintLevel: "What each major iteration prints, as the digits JFDXbs.",
  printSolution: "Whether the print file ends with the solution.",
  list: "Whether the logs repeat the options that were set.",
  suppressParameters: "Omits the list of all options from the print file.",
  scalePrint: "Prints the scales.",
  timingLevel: "Above 0, times are printed.",
  oldBasisFile: "A basis map to start from.",
  newBasisFile: "Where the basis map is saved.",
  backupBasisFile: "Where a second copy is saved.",
  saveFrequency: "The iterations between saves of the basis map.",
  insertFile: "A punch file to start from.",
  punchFile: "Where the final basis is saved in MPS style.",
  loadFile: "A dump file to start from.",
  dumpFile: "Where the final states and values are saved.",
  integerGap:
    "With integer variables: the search ends once the bound is this near the best objective, relative to it.",
  nodeLimit: "With integer variables: the most nodes that the search solves.",
  isConvex:
    "With integer variables: vouches that the relaxation is convex, so that a finished search is a proof.",
  method:
    "The algorithm. `Automatic` chooses between SQP and `Interior`, or Levenberg–Marquardt for a fit.",
  majorFeasibilityTolerance: "The largest violation of a nonlinear row.",
  majorIterationsLimit:
    "The most major iterations. With 0, the start is only tested. RBF and DIRECT have no default.",
  evaluationLimit: "The most evaluations of f. RBF and DIRECT have a default budget.",
  unboundedObjective:
    "If set, an objective that improves past this size is unbounded, without proof.",
  unboundedStepSize: "A step that moves x further is taken to show that the problem is unbounded.",
  majorOptimalityTolerance:
    "The largest complementarity gap, relative to the multipliers. Unless set, it is at least √(Function precision).",
  secondLook:
    "Whether a few more evaluations look for a better point before a run ends optimal or infeasible.",
  majorStepLimit: "The largest first trial step of a line search, relative to the size of x.",
  violationLimit:
    "The most that a nonlinear row may be violated, times max(1, the first point's violation).",
  linesearchTolerance: "A smaller value asks for a more accurate line search.",
  derivativeLinesearch: "Whether the line search asks for derivatives at its trial points.",
  proximalPointMethod: "The norm in which x0 moves least to satisfy the linear rows.",
  derivativeOption:
    "With 0, an entry of G left as NaN is estimated; with 1 (level 3), it rejects the point.",
  functionPrecision: "The relative accuracy of the computed f.",
  differenceInterval: "The relative step of forward differences.",
  centralDifferenceInterval: "The relative step of central differences.",
  verifyLevel:
    "The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both.",
  minorOptimalityTolerance: "The largest reduced gradient at the solution of an LP or a QP.",
  iterationsLimit: "The most minor iterations in the whole run.",
  crashOption:
    "How the first basis is chosen. With 0, it holds only slacks, and no LP is presolved.",
  crashTolerance: "The crash ignores entries below this fraction of their column's largest.",
  scaleOption:
    "What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too.",
  scaleTolerance: "A value nearer to 1 allows more passes under `Scale option` 1 or 2.",
  pivotTolerance:
    "The smallest pivot that the ratio test accepts, relative to the size of the direction.",
  expandFrequency: "The iterations over which the tolerance grows to prevent cycling.",
  checkFrequency: "The iterations between checks of the rows' residuals.",
  factorizationFrequency: "The most updates between factorizations of the basis.",
  luFactorTolerance:
    "The largest multiplier in a factorization. Smaller is more stable, and less sparse.",
  luUpdateTolerance:
    "An update that grows by more than 10⁷ times this gives way to a factorization.",
  luDensityTolerance: "The density at which the rest of a factorization is treated as dense.",
  luSingularityTolerance: "A smaller diagonal of U marks its column as dependent.",
  luPivoting:
    "The threshold test for pivots. Rook and complete are slower, and reveal rank better.",
  minorPrintLevel: "With 1, the minor log is printed; with 10, so are the refactorizations.",
  printFrequency:
    'The minor iterations between lines of the print file, and between steps of kind "minor".',
  summaryFrequency: "The minor iterations between lines of the summary file.",
  systemInformation: "Whether the crash is described, and each printed factorization in full.",
  partialPrice: "The number of segments in which the columns are priced.",
  superbasicsLimit: "The most superbasic variables.",
  newSuperbasicsLimit: "The new superbasic variables after which a subproblem is cut short.",
  elasticWeight:
    "The first weight on the violations in elastic mode, relative to the objective's gradient.",
  hessian:
    "The model of curvature: the problem's own `H`, a small matrix for each row, or BFGS as a dense matrix or a list of updates.",
  hessianFrequency: "The updates between resets of the Hessian.",
  hessianUpdates:
    "The updates that limited memory holds, up to 500, or after which full memory is reset.",
  minorIterationsLimit:
    "The minor iterations after which a subproblem is cut short. MINOS takes 40 by default.",
  completion: "How accurately MINOS solves subproblems.",
  lagrangian: "Whether MINOS's subproblems have the Lagrangian terms.",
  penaltyParameter:
    "MINOS's first penalty, as a multiple of one that suits the gradient and the rows.",
  majorDamping: "Limits MINOS's major steps.",
  minorDamping: "Limits MINOS's minor steps.",
  radiusOfConvergence: "The violation below which MINOS lowers its penalty.",
  subspaceTolerance: "MINOS frees a variable once the reduced gradient is this part of its gain.",
  multiplePrice: "The variables chosen in one pricing.",
  linearObjectiveWeight:
    "The linear objective's weight in phase 1 of an LP, or of a MINOS subproblem.",
  hessianDimension: "The superbasics past which MINOS and GRG turn to conjugate gradients.",
  conjugateGradientMethod: "Fletcher–Reeves, Polak–Ribière, Perry, one-step DFP or one-step BFGS.",
  initialFeasibilityTolerance: "A looser tolerance for GRG to work to until it is near a solution.",
  objectiveChangeTolerance: "A relative change in the objective that GRG counts as small.",
  smallChangesLimit: "The small changes in a row after which GRG restarts, and then stops.",
  phase1ObjectiveWeight:
    "The objective's share in GRG's phase 1, beside the violations at the start.",
  newtonIterationsLimit: "The Newton steps after which GRG shortens its own.",
  quadraticEstimates: "GRG estimates its basic variables by the tangent (0) or a parabola (1).",
  rbfStrategy: "How RBF cycles its target: by values, or by bumpiness.",
  rbfKernel: "RBF's basis function.",
  rbfDesign: "RBF's first samples: a Latin hypercube, or the corners of the box.",
  randomSeed: "Seeds the designs of RBF and `multistart`.",
  startingPoints: "The runs of `multistart`.",
  objectiveName: "The objective row, or `NONE`.",
  rhsName: "The right-hand side.",
  rangesName: "The set of ranges.",
  boundsName: "The set of bounds.",
};
