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

const LOCAL = ["SQP", "Interior", "MINOS", "GRG"] as const;
const NONLINEAR = [...LOCAL, "RBF", "DIRECT"] as const;
const ALL = ["LP", "QP", ...NONLINEAR] as const;

/**
 * Every option: its field in `OptionValues`, keywords, range and default. The parser, the
 * type of the values and docs/options.md all come from here. To add one:
 *
 * - End each new spelling with "!", as in `"Trust radius!"`. It then matches only in full, so a
 *   shortening that users already type keeps its meaning.
 * - Put the row under those that read it. Any other run sees its default, and warns.
 * - Say what it does in scripts/options-help.js.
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
    ),
    infiniteBound: option({ "Infinite bound size | Infinite bound": infiniteSize }, INFINITE_BOUND),
    coldStart: option({ "Cold start": means(true), "Warm start": means(false) }, false),
    minorFeasibilityTolerance: option(
      { "Minor feasibility tolerance | Feasibility tolerance": positive },
      1e-6,
    ),
    timeLimit: option({ "Time limit": nonnegative }, Infinity),
    printFile: option({ "Print file": file }, 0),
    summaryFile: option({ "Summary file": file }, 0),
    solutionFile: option({ "Solution file": file }, 0),
    majorPrintLevel: option({ "Major print level | Print level": integerFrom(0) }, 1),
    printSolution: option({ "Solution yes": means(true), "Solution no": means(false) }, true),
    list: option({ List: means(true), Nolist: means(false) }, false),
    suppressParameters: option({ "Suppress parameters": means<boolean>(true) }, false),
    scalePrint: option({ "Scale print": means<boolean>(true) }, false),
    timingLevel: option({ "Timing level": integer }, 0),
    oldBasisFile: option({ "Old basis file": file }, 0),
    newBasisFile: option({ "New basis file": file }, 0),
    backupBasisFile: option({ "Backup basis file": file }, 0),
    saveFrequency: option({ "Save frequency": frequency }, 100),
    insertFile: option({ "Insert file": file }, 0),
    punchFile: option({ "Punch file": file }, 0),
    loadFile: option({ "Load file": file }, 0),
    dumpFile: option({ "Dump file": file }, 0),
  }),

  ...readBy(["LP", "QP", ...LOCAL], {
    integerGap: option({ "Integer gap!": finiteNonnegative }, 1e-4),
    nodeLimit: option({ "Node limit!": limitFrom(0) }, Infinity),
    isConvex: option({ "Convex!": means<boolean>(true) }, false),
  }),

  ...readBy(NONLINEAR, {
    method: option(
      { Method: word("SQP", "Interior", "Automatic", "MINOS", "GRG", "RBF", "DIRECT") },
      "SQP",
    ),
    majorFeasibilityTolerance: option(
      { "Major feasibility tolerance | Row tolerance | EPNEWT!": positive },
      1e-6,
    ),
    majorIterationsLimit: automatic(
      { "Major iterations limit | Major iterations | LIMSER!": limitFrom(0) },
      "max(10000, 3 max(n, rows))",
    ),
    evaluationLimit: option({ "Evaluation limit": limitFrom(0) }, Infinity),
  }),

  ...readBy(LOCAL, {
    unboundedObjective: option(
      { "Unbounded objective | Unbounded objective value": threshold },
      1e15,
    ),
    unboundedStepSize: automatic({ "Unbounded step size": threshold }, "no limit"),
    majorOptimalityTolerance: option(
      { "Major optimality tolerance | Optimality tolerance": positive },
      2e-6,
    ),
    secondLook: option({ "Second look yes!": means(true), "Second look no!": means(false) }, true),
    majorStepLimit: option({ "Major step limit": threshold }, 2),
    violationLimit: automatic({ "Violation limit": threshold }, "10"),
    linesearchTolerance: option({ "Linesearch tolerance": proportion }, 0.9),
    derivativeLinesearch: option(
      { "Derivative linesearch": means(true), "Nonderivative linesearch": means(false) },
      true,
    ),
    proximalPointMethod: automatic({ "Proximal point method": oneOf(1, 2) }, "2"),
    derivativeOption: automatic(
      { "Derivative option": oneOf(0, 1), "Derivative level": derivativeLevel },
      "as 0",
    ),
    functionPrecision: option({ "Function precision": fraction }, EPSILON ** 0.8),
    differenceInterval: automatic(
      { "Difference interval | PSTEP!": positive },
      "√(Function precision) / 16",
    ),
    centralDifferenceInterval: automatic(
      { "Central difference interval": positive },
      "∛(Function precision) / 16",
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
    ),
  }),

  ...readBy(["LP", "QP", ...LOCAL], {
    minorOptimalityTolerance: option({ "Minor optimality tolerance": positive }, 1e-6),
    iterationsLimit: automatic(
      { "Iterations limit | Iterations": limitFrom(0) },
      "max(100000, 100 (n + rows))",
    ),
    crashOption: option({ "Crash option": oneOf(0, 1, 2, 3) }, 3),
    crashTolerance: option({ "Crash tolerance": fractionOrZero }, 0.1),
    scaleOption: automatic(
      {
        "Scale option": oneOf(0, 1, 2),
        "Scale no": means(0),
        "Scale linear variables": means(1),
        "Scale all variables | Scale nonlinear variables": means(2),
        "Scale yes": means(undefined),
      },
      "1 for an LP or a QP, or else only extreme sizes",
    ),
    scaleTolerance: option({ "Scale tolerance": fraction }, 0.9),
    pivotTolerance: option({ "Pivot tolerance": fraction }, EPSILON ** (2 / 3)),
    expandFrequency: option({ "Expand frequency": frequency }, 10000),
    checkFrequency: option({ "Check frequency": frequency }, 60),
    factorizationFrequency: automatic({ "Factorization frequency": frequency }, "up to 200"),
    luFactorTolerance: automatic({ "LU factor tolerance": growth }, "10 for an LP, or else 3.99"),
    luUpdateTolerance: option({ "LU update tolerance": growth }, 3.99),
    luDensityTolerance: option({ "LU density tolerance": proportion }, 0.6),
    luSingularityTolerance: option(
      { "LU singularity tolerance | EPSPIV!": fraction },
      EPSILON ** (2 / 3),
    ),
    luPivoting: option(
      {
        "LU partial pivoting": means("partial"),
        "LU rook pivoting": means("rook"),
        "LU complete pivoting": means("complete"),
      },
      "partial",
    ),
    minorPrintLevel: option({ "Minor print level": integerFrom(0) }, 1),
    printFrequency: option({ "Print frequency": frequency }, 100),
    summaryFrequency: option({ "Summary frequency": frequency }, 100),
    systemInformation: option(
      { "System information yes": means(true), "System information no": means(false) },
      false,
    ),
  }),

  ...readBy(["LP", "QP", "SQP"], {
    partialPrice: option({ "Partial price": integerFrom(1) }, 1),
  }),

  ...readBy(["QP", "SQP", "MINOS", "GRG"], {
    superbasicsLimit: automatic({ "Superbasics limit": limitFrom(0) }, "no limit"),
  }),

  ...readBy(["SQP"], {
    newSuperbasicsLimit: automatic({ "New superbasics limit": limitFrom(0) }, "no limit"),
  }),

  ...readBy(["SQP", "Interior"], {
    elasticWeight: automatic({ "Elastic weight": finiteNonnegative }, "10000"),
    hessian: automatic(
      {
        "Hessian full memory": means("full"),
        "Hessian limited memory": means("limited"),
        "Hessian exact!": means("exact"),
        "Hessian partitioned!": means("partitioned"),
      },
      "exact if there is an H; or else partitioned for a large problem with short rows, or full up to 100 nonlinear variables",
    ),
    hessianFrequency: option({ "Hessian frequency": frequency }, NEVER),
    hessianUpdates: automatic(
      { "Hessian updates": integerFrom(1) },
      "10, or no limit with full memory",
    ),
  }),

  ...readBy(["SQP", "MINOS"], {
    minorIterationsLimit: automatic(
      { "Minor iterations limit | Minor iterations": limitFrom(0) },
      "no limit",
    ),
  }),

  ...readBy(["MINOS"], {
    completion: option({ Completion: word("partial", "full") }, "full"),
    lagrangian: option({ "Lagrangian yes": means(true), "Lagrangian no": means(false) }, true),
    penaltyParameter: option({ "Penalty parameter": finiteNonnegative }, 1),
    majorDamping: option({ "Major damping parameter": positive }, 2),
    minorDamping: option({ "Minor damping parameter": positive }, 2),
    radiusOfConvergence: option({ "Radius of convergence": nonnegative }, 0.01),
    subspaceTolerance: option({ "Subspace tolerance": proportion }, 0.5),
    multiplePrice: option({ "Multiple price": integerFrom(1) }, 1),
  }),

  ...readBy(["LP", "QP", "MINOS"], {
    linearObjectiveWeight: option({ "Weight on linear objective": finiteNonnegative }, 0),
  }),

  ...readBy(["MINOS", "GRG"], {
    hessianDimension: automatic(
      { "Hessian dimension | Reduced Hessian dimension | MAXHES!": integerFrom(0) },
      "500",
    ),
    conjugateGradientMethod: option(
      { "Conjugate gradient method | MODCG!": oneOf(1, 2, 3, 4, 5) },
      5,
    ),
  }),

  ...readBy(["GRG"], {
    initialFeasibilityTolerance: automatic(
      { "Initial feasibility tolerance | EPINIT!": positive },
      "the major one",
    ),
    objectiveChangeTolerance: option({ "Objective change tolerance | EPSTOP!": nonnegative }, 0),
    smallChangesLimit: option({ "Small changes limit | NSTOP!": integerFrom(1) }, 3),
    phase1ObjectiveWeight: option({ "Phase one objective weight | PH1EPS!": finiteNonnegative }, 0),
    newtonIterationsLimit: option({ "Newton iterations limit | ITLIM!": integerFrom(1) }, 20),
    quadraticEstimates: option({ "Quadratic estimates | IQUAD!": oneOf(0, 1) }, 1),
  }),

  ...readBy(["RBF"], {
    rbfStrategy: option({ "RBF strategy": oneOf(1, 2) }, 1),
    rbfKernel: option({ "RBF kernel": word("cubic", "thin plate") }, "cubic"),
    rbfDesign: option({ "RBF design": word("latin", "corners") }, "latin"),
  }),

  ...readBy(["RBF", "multistart"], {
    randomSeed: option({ "Random seed": integer }, 1),
  }),

  ...readBy(["multistart"], {
    startingPoints: option({ "Starting points": integerFrom(1) }, 20),
  }),

  ...readBy(["MPS"], {
    objectiveName: automatic({ Objective: setName }, "the first N row"),
    rhsName: automatic({ "RHS!": setName }, "the first"),
    rangesName: automatic({ Ranges: setName }, "the first"),
    boundsName: automatic({ Bounds: setName }, "the first"),
  }),
};
