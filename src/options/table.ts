import {
  derivativeLevel,
  file,
  finiteNonnegative,
  fraction,
  fractionOrZero,
  frequency,
  growth,
  INFINITE_BOUND,
  infiniteSize,
  integer,
  integerFrom,
  limitFrom,
  means,
  NEVER,
  nonnegative,
  oneOf,
  positive,
  proportion,
  setName,
  threshold,
  word,
} from "./argument.js";
import { automatic, option, readBy } from "./entry.js";

const { EPSILON } = Number;

const LOCAL = ["SQP", "MINOS", "GRG"] as const;
const NONLINEAR = [...LOCAL, "RBF", "DIRECT"] as const;
const ALL = ["LP", "QP", ...NONLINEAR] as const;

/**
 * Every option: its field in `OptionValues`, keywords, range, default and help. The parser, the
 * type of the values and docs/options.md all come from here. To add one:
 *
 * - End each new spelling with "!", as in `"Trust radius!"`. It then matches only in full, so a
 *   shortening that users already type keeps its meaning.
 * - Put the row under those that read it. Any other run sees its default, and warns.
 */
export const TABLE = {
  ...readBy(ALL, {
    sense: automatic(
      {
        Minimize: means("minimize"),
        Maximize: means("maximize"),
        "Feasible point": means("feasible"),
      },
      "as the problem says",
      "The direction of optimization. A feasible point ignores the objective.",
    ),
    infiniteBound: option(
      { "Infinite bound size | Infinite bound": infiniteSize },
      INFINITE_BOUND,
      "A bound of this size or more is infinite.",
    ),
    coldStart: option(
      { "Cold start": means(true), "Warm start": means(false) },
      false,
      "Whether the states in `start` are hints for the crash, or a basis.",
    ),
    minorFeasibilityTolerance: option(
      { "Minor feasibility tolerance | Feasibility tolerance": positive },
      1e-6,
      "The largest violation of a bound or a linear row.",
    ),
    timeLimit: option(
      { "Time limit": nonnegative },
      Infinity,
      "The most seconds for a run. Unlike in SNOPT, 0 is a limit too.",
    ),
    printFile: option(
      { "Print file": file },
      0,
      "Where the full log goes: see [Output](output.md).",
    ),
    summaryFile: option({ "Summary file": file }, 0, "Where the brief log goes."),
    solutionFile: option({ "Solution file": file }, 0, "Where the solution tables go."),
    majorPrintLevel: option(
      { "Major print level | Print level": integerFrom(0) },
      1,
      "What each major iteration prints, as the digits JFDXbs.",
    ),
    printSolution: option(
      { "Solution yes": means(true), "Solution no": means(false) },
      true,
      "Whether the print file ends with the solution.",
    ),
    list: option(
      { List: means(true), Nolist: means(false) },
      false,
      "Whether the logs repeat the options that were set.",
    ),
    suppressParameters: option(
      { "Suppress parameters": means<boolean>(true) },
      false,
      "Omits the list of all options from the print file.",
    ),
    scalePrint: option({ "Scale print": means<boolean>(true) }, false, "Prints the scales."),
    timingLevel: option({ "Timing level": integer }, 0, "Above 0, times are printed."),
    oldBasisFile: option({ "Old basis file": file }, 0, "A basis map to start from."),
    newBasisFile: option({ "New basis file": file }, 0, "Where the basis map is saved."),
    backupBasisFile: option({ "Backup basis file": file }, 0, "Where a second copy is saved."),
    saveFrequency: option(
      { "Save frequency": frequency },
      100,
      "The iterations between saves of the basis map.",
    ),
    insertFile: option({ "Insert file": file }, 0, "A punch file to start from."),
    punchFile: option({ "Punch file": file }, 0, "Where the final basis is saved in MPS style."),
    loadFile: option({ "Load file": file }, 0, "A dump file to start from."),
    dumpFile: option({ "Dump file": file }, 0, "Where the final states and values are saved."),
  }),

  ...readBy(NONLINEAR, {
    method: option(
      { Method: word("SQP", "MINOS", "GRG", "RBF", "DIRECT") },
      "SQP",
      "The algorithm.",
    ),
    majorFeasibilityTolerance: option(
      { "Major feasibility tolerance | Row tolerance | EPNEWT!": positive },
      1e-6,
      "The largest violation of a nonlinear row, relative to its largest variable.",
    ),
    majorIterationsLimit: automatic(
      { "Major iterations limit | Major iterations | LIMSER!": limitFrom(0) },
      "max(10000, 3 max(n, rows))",
      "The most major iterations. With 0, the start is only tested. RBF and DIRECT have no default.",
    ),
    evaluationLimit: option(
      { "Evaluation limit": limitFrom(0) },
      Infinity,
      "The most evaluations of f.",
    ),
  }),

  ...readBy(LOCAL, {
    unboundedObjective: option(
      { "Unbounded objective | Unbounded objective value": threshold },
      1e15,
      "An objective that improves past this size is unbounded.",
    ),
    unboundedStepSize: automatic(
      { "Unbounded step size": threshold },
      "Infinite bound size",
      "A step that moves x further shows that the problem is unbounded.",
    ),
    majorStepLimit: option(
      { "Major step limit": threshold },
      2,
      "The largest first trial step of a line search, relative to the size of x.",
    ),
    violationLimit: automatic(
      { "Violation limit": threshold },
      "10",
      "The most that a nonlinear row may be violated, times max(1, the first point's violation).",
    ),
    linesearchTolerance: option(
      { "Linesearch tolerance": proportion },
      0.9,
      "A smaller value asks for a more accurate line search.",
    ),
    derivativeLinesearch: option(
      { "Derivative linesearch": means(true), "Nonderivative linesearch": means(false) },
      true,
      "Whether the line search asks for derivatives at its trial points.",
    ),
    proximalPointMethod: automatic(
      { "Proximal point method": oneOf(1, 2) },
      "2",
      "The norm in which x0 moves least to satisfy the linear rows.",
    ),
    derivativeOption: automatic(
      { "Derivative option": oneOf(0, 1), "Derivative level": derivativeLevel },
      "as 0",
      "With 0, an entry of G left as NaN is estimated; with 1 (level 3), it rejects the point.",
    ),
    functionPrecision: option(
      { "Function precision": fraction },
      EPSILON ** 0.8,
      "The relative accuracy of the computed f.",
    ),
    differenceInterval: automatic(
      { "Difference interval | PSTEP!": positive },
      "√(Function precision) / 16",
      "The relative step of forward differences.",
    ),
    centralDifferenceInterval: automatic(
      { "Central difference interval": positive },
      "∛(Function precision) / 16",
      "The relative step of central differences.",
    ),
    verifyLevel: option(
      {
        "Verify level": oneOf(-1, 0, 1, 2, 3),
        "Verify no": means(0),
        "Verify objective gradients": means(1),
        "Verify constraint gradients": means(2),
        "Verify gradients | Verify yes | Verify": means(3),
      },
      0,
      "The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both.",
    ),
  }),

  ...readBy(["LP", "QP", ...LOCAL], {
    majorOptimalityTolerance: option(
      { "Major optimality tolerance | Optimality tolerance": positive },
      2e-6,
      "The largest complementarity gap, relative to the multipliers. Unless set, it is at least √(Function precision).",
    ),
    minorOptimalityTolerance: option(
      { "Minor optimality tolerance": positive },
      1e-6,
      "The largest reduced gradient at the solution of an LP or a QP.",
    ),
    iterationsLimit: automatic(
      { "Iterations limit | Iterations": limitFrom(0) },
      "max(100000, 100 (n + rows))",
      "The most minor iterations in the whole run.",
    ),
    crashOption: option(
      { "Crash option": oneOf(0, 1, 2, 3) },
      3,
      "How the first basis is chosen. With 0, it holds only slacks, and no LP is presolved.",
    ),
    crashTolerance: option(
      { "Crash tolerance": fractionOrZero },
      0.1,
      "The crash ignores entries below this fraction of their column's largest.",
    ),
    scaleOption: automatic(
      {
        "Scale option": oneOf(0, 1, 2),
        "Scale no": means(0),
        "Scale linear variables": means(1),
        "Scale all variables | Scale nonlinear variables": means(2),
        "Scale yes": means(undefined),
      },
      "1 for an LP or a QP, or else only extreme sizes",
      "What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too.",
    ),
    scaleTolerance: option(
      { "Scale tolerance": fraction },
      0.9,
      "A value nearer to 1 allows more passes under `Scale option` 1 or 2.",
    ),
    partialPrice: option(
      { "Partial price": integerFrom(1) },
      1,
      "The number of segments in which the columns are priced.",
    ),
    pivotTolerance: option(
      { "Pivot tolerance": fraction },
      EPSILON ** (2 / 3),
      "The smallest pivot that the ratio test accepts, relative to the size of the direction.",
    ),
    expandFrequency: option(
      { "Expand frequency": frequency },
      10000,
      "The iterations over which the tolerance grows to prevent cycling.",
    ),
    checkFrequency: option(
      { "Check frequency": frequency },
      60,
      "The iterations between checks of the rows' residuals.",
    ),
    factorizationFrequency: automatic(
      { "Factorization frequency": frequency },
      "up to 200",
      "The most updates between factorizations of the basis.",
    ),
    luFactorTolerance: automatic(
      { "LU factor tolerance": growth },
      "10 for an LP, or else 3.99",
      "The largest multiplier in a factorization. Smaller is more stable, and less sparse.",
    ),
    luUpdateTolerance: option(
      { "LU update tolerance": growth },
      3.99,
      "An update that grows by more than 10⁷ times this gives way to a factorization.",
    ),
    luDensityTolerance: option(
      { "LU density tolerance": proportion },
      0.6,
      "The density at which the rest of a factorization is treated as dense.",
    ),
    luSingularityTolerance: option(
      { "LU singularity tolerance | EPSPIV!": fraction },
      EPSILON ** (2 / 3),
      "A smaller diagonal of U marks its column as dependent.",
    ),
    luPivoting: option(
      {
        "LU partial pivoting": means("partial"),
        "LU rook pivoting": means("rook"),
        "LU complete pivoting": means("complete"),
      },
      "partial",
      "The threshold test for pivots. Rook and complete are slower, and reveal rank better.",
    ),
    minorPrintLevel: option(
      { "Minor print level": integerFrom(0) },
      1,
      "With 1, the minor log is printed; with 10, so are the refactorizations.",
    ),
    printFrequency: option(
      { "Print frequency": frequency },
      100,
      'The minor iterations between lines of the print file, and between steps of kind "minor".',
    ),
    summaryFrequency: option(
      { "Summary frequency": frequency },
      100,
      "The minor iterations between lines of the summary file.",
    ),
    systemInformation: option(
      { "System information yes": means(true), "System information no": means(false) },
      false,
      "Whether the crash is described, and each printed factorization in full.",
    ),
  }),

  ...readBy(["QP", ...LOCAL], {
    superbasicsLimit: automatic(
      { "Superbasics limit": limitFrom(0) },
      "no limit",
      "The most superbasic variables.",
    ),
  }),

  ...readBy(["SQP"], {
    elasticWeight: automatic(
      { "Elastic weight": finiteNonnegative },
      "10000",
      "The first weight on the violations in elastic mode, relative to the objective's gradient.",
    ),
    newSuperbasicsLimit: automatic(
      { "New superbasics limit": limitFrom(0) },
      "no limit",
      "The new superbasic variables after which a subproblem is cut short.",
    ),
    hessianMemory: automatic(
      { "Hessian full memory": means("full"), "Hessian limited memory": means("limited") },
      "full up to 100 nonlinear variables",
      "Whether the BFGS matrix is dense, or a list of updates.",
    ),
    hessianFrequency: option(
      { "Hessian frequency": frequency },
      NEVER,
      "The updates between resets of the Hessian.",
    ),
    hessianUpdates: automatic(
      { "Hessian updates": integerFrom(1) },
      "10, or no limit with full memory",
      "The updates that limited memory holds, up to 500, or after which full memory is reset.",
    ),
  }),

  ...readBy(["SQP", "MINOS"], {
    minorIterationsLimit: automatic(
      { "Minor iterations limit | Minor iterations": limitFrom(0) },
      "no limit",
      "The minor iterations after which a subproblem is cut short. MINOS takes 40 by default.",
    ),
  }),

  ...readBy(["MINOS"], {
    completion: option(
      { Completion: word("partial", "full") },
      "full",
      "How accurately MINOS solves subproblems.",
    ),
    lagrangian: option(
      { "Lagrangian yes": means(true), "Lagrangian no": means(false) },
      true,
      "Whether MINOS's subproblems have the Lagrangian terms.",
    ),
    penaltyParameter: option(
      { "Penalty parameter": finiteNonnegative },
      1,
      "MINOS's first penalty, as a multiple of one that suits the gradient and the rows.",
    ),
    majorDamping: option({ "Major damping parameter": positive }, 2, "Limits MINOS's major steps."),
    minorDamping: option({ "Minor damping parameter": positive }, 2, "Limits MINOS's minor steps."),
    radiusOfConvergence: option(
      { "Radius of convergence": nonnegative },
      0.01,
      "The violation below which MINOS lowers its penalty.",
    ),
    subspaceTolerance: option(
      { "Subspace tolerance": proportion },
      0.5,
      "MINOS frees a variable once the reduced gradient is this part of its gain.",
    ),
    multiplePrice: option(
      { "Multiple price": integerFrom(1) },
      1,
      "The variables chosen in one pricing.",
    ),
  }),

  ...readBy(["LP", "QP", "MINOS"], {
    linearObjectiveWeight: option(
      { "Weight on linear objective": finiteNonnegative },
      0,
      "The linear objective's weight in phase 1 of an LP, or of a MINOS subproblem.",
    ),
  }),

  ...readBy(["MINOS", "GRG"], {
    hessianDimension: automatic(
      { "Hessian dimension | Reduced Hessian dimension | MAXHES!": integerFrom(0) },
      "500",
      "The superbasics past which MINOS and GRG turn to conjugate gradients.",
    ),
    conjugateGradientMethod: option(
      { "Conjugate gradient method | MODCG!": oneOf(1, 2, 3, 4, 5) },
      5,
      "Fletcher–Reeves, Polak–Ribière, Perry, one-step DFP or one-step BFGS.",
    ),
  }),

  ...readBy(["GRG"], {
    initialFeasibilityTolerance: automatic(
      { "Initial feasibility tolerance | EPINIT!": positive },
      "the major one",
      "A looser tolerance for GRG to work to until it is near a solution.",
    ),
    objectiveChangeTolerance: option(
      { "Objective change tolerance | EPSTOP!": nonnegative },
      0,
      "A relative change in the objective that GRG counts as small.",
    ),
    smallChangesLimit: option(
      { "Small changes limit | NSTOP!": integerFrom(1) },
      3,
      "The small changes in a row after which GRG restarts, and then stops.",
    ),
    phase1ObjectiveWeight: option(
      { "Phase one objective weight | PH1EPS!": finiteNonnegative },
      0,
      "The objective's share in GRG's phase 1, beside the violations at the start.",
    ),
    newtonIterationsLimit: option(
      { "Newton iterations limit | ITLIM!": integerFrom(1) },
      20,
      "The Newton steps after which GRG shortens its own.",
    ),
    quadraticEstimates: option(
      { "Quadratic estimates | IQUAD!": oneOf(0, 1) },
      1,
      "GRG estimates its basic variables by the tangent (0) or a parabola (1).",
    ),
  }),

  ...readBy(["RBF"], {
    rbfStrategy: option(
      { "RBF strategy": oneOf(1, 2) },
      1,
      "How RBF cycles its target: by values, or by bumpiness.",
    ),
    rbfKernel: option(
      { "RBF kernel": word("cubic", "thin plate") },
      "cubic",
      "RBF's basis function.",
    ),
    rbfDesign: option(
      { "RBF design": word("latin", "corners") },
      "latin",
      "RBF's first samples: a Latin hypercube, or the corners of the box.",
    ),
  }),

  ...readBy(["RBF", "multistart"], {
    randomSeed: option({ "Random seed": integer }, 1, "Seeds the designs of RBF and `multistart`."),
  }),

  ...readBy(["multistart"], {
    startingPoints: option({ "Starting points": integerFrom(1) }, 20, "The runs of `multistart`."),
  }),

  ...readBy(["MPS"], {
    objectiveName: automatic(
      { Objective: setName },
      "the first N row",
      "The objective row, or `NONE`.",
    ),
    rhsName: automatic({ "RHS!": setName }, "the first", "The right-hand side."),
    rangesName: automatic({ Ranges: setName }, "the first", "The set of ranges."),
    boundsName: automatic({ Bounds: setName }, "the first", "The set of bounds."),
  }),
};
