// Made by scripts/options-type.js from table.ts.

/**
 * Options by keyword, such as `{ "Time limit": 5, Maximize: true }`. `true` sets a keyword that
 * takes no value, and `false` or `undefined` leaves it out.
 */
export interface OptionObject {
  /** The direction of optimization. A feasible point ignores the objective. */
  Minimize?: boolean | undefined;
  /** The direction of optimization. A feasible point ignores the objective. */
  Maximize?: boolean | undefined;
  /** The direction of optimization. A feasible point ignores the objective. */
  "Feasible point"?: boolean | undefined;
  /** A bound of this size or more is infinite. It must be a number > 0 (negative for the default). */
  "Infinite bound size"?: number | undefined;
  /** A bound of this size or more is infinite. It must be a number > 0 (negative for the default). */
  "Infinite bound"?: number | undefined;
  /** Whether the states in `start` are hints for the crash, or a basis. */
  "Cold start"?: boolean | undefined;
  /** Whether the states in `start` are hints for the crash, or a basis. */
  "Warm start"?: boolean | undefined;
  /** The largest violation of a bound or a linear row. It must be a finite number > 0. */
  "Minor feasibility tolerance"?: number | undefined;
  /** The largest violation of a bound or a linear row. It must be a finite number > 0. */
  "Feasibility tolerance"?: number | undefined;
  /** The most seconds for a run. Unlike in SNOPT, 0 is a limit too. It must be a number ≥ 0. */
  "Time limit"?: number | undefined;
  /** Where the full log goes: see the Output guide. */
  "Print file"?: string | number | undefined;
  /** Where the brief log goes. */
  "Summary file"?: string | number | undefined;
  /** Where the solution tables go. */
  "Solution file"?: string | number | undefined;
  /** What each major iteration prints, as the digits JFDXbs. It must be an integer ≥ 0. */
  "Major print level"?: number | undefined;
  /** What each major iteration prints, as the digits JFDXbs. It must be an integer ≥ 0. */
  "Print level"?: number | undefined;
  /** Whether the print file ends with the solution. */
  "Solution yes"?: boolean | undefined;
  /** Whether the print file ends with the solution. */
  "Solution no"?: boolean | undefined;
  /** Whether the logs repeat the options that were set. */
  List?: boolean | undefined;
  /** Whether the logs repeat the options that were set. */
  Nolist?: boolean | undefined;
  /** Omits the list of all options from the print file. */
  "Suppress parameters"?: boolean | undefined;
  /** Prints the scales. */
  "Scale print"?: boolean | undefined;
  /** Above 0, times are printed. It must be an integer. */
  "Timing level"?: number | undefined;
  /** A basis map to start from. */
  "Old basis file"?: string | number | undefined;
  /** Where the basis map is saved. */
  "New basis file"?: string | number | undefined;
  /** Where a second copy is saved. */
  "Backup basis file"?: string | number | undefined;
  /** The iterations between saves of the basis map. It must be an integer (0 or less for never). */
  "Save frequency"?: number | undefined;
  /** A punch file to start from. */
  "Insert file"?: string | number | undefined;
  /** Where the final basis is saved in MPS style. */
  "Punch file"?: string | number | undefined;
  /** A dump file to start from. */
  "Load file"?: string | number | undefined;
  /** Where the final states and values are saved. */
  "Dump file"?: string | number | undefined;
  /** With integer variables: the search ends once the bound is this near the best objective, relative to it. It must be a finite number ≥ 0. */
  "Integer gap"?: number | undefined;
  /** With integer variables: the most nodes that the search solves. It must be an integer ≥ 0, or Infinity. */
  "Node limit"?: number | undefined;
  /** With integer variables: vouches that the relaxation is convex, so that a finished search is a proof. */
  Convex?: boolean | undefined;
  /** The algorithm. `Automatic` chooses between SQP and `Interior`, or Levenberg–Marquardt for a fit. */
  Method?: "SQP" | "Interior" | "Automatic" | "MINOS" | "GRG" | "RBF" | "DIRECT" | undefined;
  /** The largest violation of a nonlinear row. It must be a finite number > 0. */
  "Major feasibility tolerance"?: number | undefined;
  /** The largest violation of a nonlinear row. It must be a finite number > 0. */
  "Row tolerance"?: number | undefined;
  /** The largest violation of a nonlinear row. It must be a finite number > 0. */
  EPNEWT?: number | undefined;
  /** The most major iterations. With 0, the start is only tested. RBF and DIRECT have no default. It must be an integer ≥ 0, or Infinity. */
  "Major iterations limit"?: number | undefined;
  /** The most major iterations. With 0, the start is only tested. RBF and DIRECT have no default. It must be an integer ≥ 0, or Infinity. */
  "Major iterations"?: number | undefined;
  /** The most major iterations. With 0, the start is only tested. RBF and DIRECT have no default. It must be an integer ≥ 0, or Infinity. */
  LIMSER?: number | undefined;
  /** The most evaluations of f. RBF and DIRECT have a default budget. It must be an integer ≥ 0, or Infinity. */
  "Evaluation limit"?: number | undefined;
  /** If set, an objective that improves past this size is unbounded, without proof. It must be a number > 0, or Infinity. */
  "Unbounded objective"?: number | undefined;
  /** If set, an objective that improves past this size is unbounded, without proof. It must be a number > 0, or Infinity. */
  "Unbounded objective value"?: number | undefined;
  /** A step that moves x further is taken to show that the problem is unbounded. It must be a number > 0, or Infinity. */
  "Unbounded step size"?: number | undefined;
  /** The largest complementarity gap, relative to the multipliers. Unless set, it is at least √(Function precision). It must be a finite number > 0. */
  "Major optimality tolerance"?: number | undefined;
  /** The largest complementarity gap, relative to the multipliers. Unless set, it is at least √(Function precision). It must be a finite number > 0. */
  "Optimality tolerance"?: number | undefined;
  /** Whether a few more evaluations look for a better point before a run ends optimal or infeasible. */
  "Second look yes"?: boolean | undefined;
  /** Whether a few more evaluations look for a better point before a run ends optimal or infeasible. */
  "Second look no"?: boolean | undefined;
  /** The largest first trial step of a line search, relative to the size of x. It must be a number > 0, or Infinity. */
  "Major step limit"?: number | undefined;
  /** The most that a nonlinear row may be violated, times max(1, the first point's violation). It must be a number > 0, or Infinity. */
  "Violation limit"?: number | undefined;
  /** A smaller value asks for a more accurate line search. It must be a number in [0, 1]. */
  "Linesearch tolerance"?: number | undefined;
  /** Whether the line search asks for derivatives at its trial points. */
  "Derivative linesearch"?: boolean | undefined;
  /** Whether the line search asks for derivatives at its trial points. */
  "Nonderivative linesearch"?: boolean | undefined;
  /** The norm in which x0 moves least to satisfy the linear rows. It must be 1 or 2. */
  "Proximal point method"?: number | undefined;
  /** With 0, an entry of G left as NaN is estimated; with 1 (level 3), it rejects the point. It must be 0 or 1. */
  "Derivative option"?: number | undefined;
  /** With 0, an entry of G left as NaN is estimated; with 1 (level 3), it rejects the point. It must be 0, 1, 2 or 3. */
  "Derivative level"?: number | undefined;
  /** The relative accuracy of the computed f. It must be a number in (0, 1). */
  "Function precision"?: number | undefined;
  /** The relative step of forward differences. It must be a finite number > 0. */
  "Difference interval"?: number | undefined;
  /** The relative step of forward differences. It must be a finite number > 0. */
  PSTEP?: number | undefined;
  /** The relative step of central differences. It must be a finite number > 0. */
  "Central difference interval"?: number | undefined;
  /** The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both. It must be -1, 0, 1, 2 or 3. */
  "Verify level"?: number | undefined;
  /** The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both. */
  "Verify no"?: boolean | undefined;
  /** The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both. */
  "Verify objective gradients"?: boolean | undefined;
  /** The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both. */
  "Verify constraint gradients"?: boolean | undefined;
  /** The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both. */
  "Verify gradients"?: boolean | undefined;
  /** The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both. */
  "Verify yes"?: boolean | undefined;
  /** The check of derivatives: -1 none, 0 cheap, 1 the objective, 2 the constraints, 3 both. */
  Verify?: boolean | undefined;
  /** The largest reduced gradient at the solution of an LP or a QP. It must be a finite number > 0. */
  "Minor optimality tolerance"?: number | undefined;
  /** The most minor iterations in the whole run. It must be an integer ≥ 0, or Infinity. */
  "Iterations limit"?: number | undefined;
  /** The most minor iterations in the whole run. It must be an integer ≥ 0, or Infinity. */
  Iterations?: number | undefined;
  /** How the first basis is chosen. With 0, it holds only slacks, and no LP is presolved. It must be 0, 1, 2 or 3. */
  "Crash option"?: number | undefined;
  /** The crash ignores entries below this fraction of their column's largest. It must be a number in [0, 1). */
  "Crash tolerance"?: number | undefined;
  /** What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too. It must be 0, 1 or 2. */
  "Scale option"?: number | undefined;
  /** What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too. */
  "Scale no"?: boolean | undefined;
  /** What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too. */
  "Scale linear variables"?: boolean | undefined;
  /** What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too. */
  "Scale all variables"?: boolean | undefined;
  /** What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too. */
  "Scale nonlinear variables"?: boolean | undefined;
  /** What is scaled: 0 nothing, 1 the rows and linear variables, 2 all, and for large bounds too. */
  "Scale yes"?: boolean | undefined;
  /** A value nearer to 1 allows more passes under `Scale option` 1 or 2. It must be a number in (0, 1). */
  "Scale tolerance"?: number | undefined;
  /** The smallest pivot that the ratio test accepts, relative to the size of the direction. It must be a number in (0, 1). */
  "Pivot tolerance"?: number | undefined;
  /** The iterations over which the tolerance grows to prevent cycling. It must be an integer (0 or less for never). */
  "Expand frequency"?: number | undefined;
  /** The iterations between checks of the rows' residuals. It must be an integer (0 or less for never). */
  "Check frequency"?: number | undefined;
  /** The most updates between factorizations of the basis. It must be an integer (0 or less for never). */
  "Factorization frequency"?: number | undefined;
  /** The largest multiplier in a factorization. Smaller is more stable, and less sparse. It must be a finite number ≥ 1. */
  "LU factor tolerance"?: number | undefined;
  /** An update that grows by more than 10⁷ times this gives way to a factorization. It must be a finite number ≥ 1. */
  "LU update tolerance"?: number | undefined;
  /** The density at which the rest of a factorization is treated as dense. It must be a number in [0, 1]. */
  "LU density tolerance"?: number | undefined;
  /** A smaller diagonal of U marks its column as dependent. It must be a number in (0, 1). */
  "LU singularity tolerance"?: number | undefined;
  /** A smaller diagonal of U marks its column as dependent. It must be a number in (0, 1). */
  EPSPIV?: number | undefined;
  /** The threshold test for pivots. Rook and complete are slower, and reveal rank better. */
  "LU partial pivoting"?: boolean | undefined;
  /** The threshold test for pivots. Rook and complete are slower, and reveal rank better. */
  "LU rook pivoting"?: boolean | undefined;
  /** The threshold test for pivots. Rook and complete are slower, and reveal rank better. */
  "LU complete pivoting"?: boolean | undefined;
  /** With 1, the minor log is printed; with 10, so are the refactorizations. It must be an integer ≥ 0. */
  "Minor print level"?: number | undefined;
  /** The minor iterations between lines of the print file, and between steps of kind "minor". It must be an integer (0 or less for never). */
  "Print frequency"?: number | undefined;
  /** The minor iterations between lines of the summary file. It must be an integer (0 or less for never). */
  "Summary frequency"?: number | undefined;
  /** Whether the crash is described, and each printed factorization in full. */
  "System information yes"?: boolean | undefined;
  /** Whether the crash is described, and each printed factorization in full. */
  "System information no"?: boolean | undefined;
  /** The number of segments in which the columns are priced. It must be an integer ≥ 1. */
  "Partial price"?: number | undefined;
  /** The most superbasic variables. It must be an integer ≥ 0, or Infinity. */
  "Superbasics limit"?: number | undefined;
  /** The new superbasic variables after which a subproblem is cut short. It must be an integer ≥ 0, or Infinity. */
  "New superbasics limit"?: number | undefined;
  /** The first weight on the violations in elastic mode, relative to the objective's gradient. It must be a finite number ≥ 0. */
  "Elastic weight"?: number | undefined;
  /** The model of curvature: the problem's own `H`, a small matrix for each row, or BFGS as a dense matrix or a list of updates. */
  "Hessian full memory"?: boolean | undefined;
  /** The model of curvature: the problem's own `H`, a small matrix for each row, or BFGS as a dense matrix or a list of updates. */
  "Hessian limited memory"?: boolean | undefined;
  /** The model of curvature: the problem's own `H`, a small matrix for each row, or BFGS as a dense matrix or a list of updates. */
  "Hessian exact"?: boolean | undefined;
  /** The model of curvature: the problem's own `H`, a small matrix for each row, or BFGS as a dense matrix or a list of updates. */
  "Hessian partitioned"?: boolean | undefined;
  /** The updates between resets of the Hessian. It must be an integer (0 or less for never). */
  "Hessian frequency"?: number | undefined;
  /** The updates that limited memory holds, up to 500, or after which full memory is reset. It must be an integer ≥ 1. */
  "Hessian updates"?: number | undefined;
  /** The minor iterations after which a subproblem is cut short. MINOS takes 40 by default. It must be an integer ≥ 0, or Infinity. */
  "Minor iterations limit"?: number | undefined;
  /** The minor iterations after which a subproblem is cut short. MINOS takes 40 by default. It must be an integer ≥ 0, or Infinity. */
  "Minor iterations"?: number | undefined;
  /** How accurately MINOS solves subproblems. */
  Completion?: "partial" | "full" | undefined;
  /** Whether MINOS's subproblems have the Lagrangian terms. */
  "Lagrangian yes"?: boolean | undefined;
  /** Whether MINOS's subproblems have the Lagrangian terms. */
  "Lagrangian no"?: boolean | undefined;
  /** MINOS's first penalty, as a multiple of one that suits the gradient and the rows. It must be a finite number ≥ 0. */
  "Penalty parameter"?: number | undefined;
  /** Limits MINOS's major steps. It must be a finite number > 0. */
  "Major damping parameter"?: number | undefined;
  /** Limits MINOS's minor steps. It must be a finite number > 0. */
  "Minor damping parameter"?: number | undefined;
  /** The violation below which MINOS lowers its penalty. It must be a number ≥ 0. */
  "Radius of convergence"?: number | undefined;
  /** MINOS frees a variable once the reduced gradient is this part of its gain. It must be a number in [0, 1]. */
  "Subspace tolerance"?: number | undefined;
  /** The variables chosen in one pricing. It must be an integer ≥ 1. */
  "Multiple price"?: number | undefined;
  /** The linear objective's weight in phase 1 of an LP, or of a MINOS subproblem. It must be a finite number ≥ 0. */
  "Weight on linear objective"?: number | undefined;
  /** The superbasics past which MINOS and GRG turn to conjugate gradients. It must be an integer ≥ 0. */
  "Hessian dimension"?: number | undefined;
  /** The superbasics past which MINOS and GRG turn to conjugate gradients. It must be an integer ≥ 0. */
  "Reduced Hessian dimension"?: number | undefined;
  /** The superbasics past which MINOS and GRG turn to conjugate gradients. It must be an integer ≥ 0. */
  MAXHES?: number | undefined;
  /** Fletcher–Reeves, Polak–Ribière, Perry, one-step DFP or one-step BFGS. It must be 1, 2, 3, 4 or 5. */
  "Conjugate gradient method"?: number | undefined;
  /** Fletcher–Reeves, Polak–Ribière, Perry, one-step DFP or one-step BFGS. It must be 1, 2, 3, 4 or 5. */
  MODCG?: number | undefined;
  /** A looser tolerance for GRG to work to until it is near a solution. It must be a finite number > 0. */
  "Initial feasibility tolerance"?: number | undefined;
  /** A looser tolerance for GRG to work to until it is near a solution. It must be a finite number > 0. */
  EPINIT?: number | undefined;
  /** A relative change in the objective that GRG counts as small. It must be a number ≥ 0. */
  "Objective change tolerance"?: number | undefined;
  /** A relative change in the objective that GRG counts as small. It must be a number ≥ 0. */
  EPSTOP?: number | undefined;
  /** The small changes in a row after which GRG restarts, and then stops. It must be an integer ≥ 1. */
  "Small changes limit"?: number | undefined;
  /** The small changes in a row after which GRG restarts, and then stops. It must be an integer ≥ 1. */
  NSTOP?: number | undefined;
  /** The objective's share in GRG's phase 1, beside the violations at the start. It must be a finite number ≥ 0. */
  "Phase one objective weight"?: number | undefined;
  /** The objective's share in GRG's phase 1, beside the violations at the start. It must be a finite number ≥ 0. */
  PH1EPS?: number | undefined;
  /** The Newton steps after which GRG shortens its own. It must be an integer ≥ 1. */
  "Newton iterations limit"?: number | undefined;
  /** The Newton steps after which GRG shortens its own. It must be an integer ≥ 1. */
  ITLIM?: number | undefined;
  /** GRG estimates its basic variables by the tangent (0) or a parabola (1). It must be 0 or 1. */
  "Quadratic estimates"?: number | undefined;
  /** GRG estimates its basic variables by the tangent (0) or a parabola (1). It must be 0 or 1. */
  IQUAD?: number | undefined;
  /** How RBF cycles its target: by values, or by bumpiness. It must be 1 or 2. */
  "RBF strategy"?: number | undefined;
  /** RBF's basis function. */
  "RBF kernel"?: "cubic" | "thin plate" | undefined;
  /** RBF's first samples: a Latin hypercube, or the corners of the box. */
  "RBF design"?: "latin" | "corners" | undefined;
  /** Seeds the designs of RBF and `multistart`. It must be an integer. */
  "Random seed"?: number | undefined;
  /** The runs of `multistart`. It must be an integer ≥ 1. */
  "Starting points"?: number | undefined;
  /** The objective row, or `NONE`. */
  Objective?: string | undefined;
  /** The right-hand side. */
  RHS?: string | undefined;
  /** The set of ranges. */
  Ranges?: string | undefined;
  /** The set of bounds. */
  Bounds?: string | undefined;
  /** Has no effect, and adds a warning. */
  Rows?: number | undefined;
  /** Has no effect, and adds a warning. */
  Columns?: number | undefined;
  /** Has no effect, and adds a warning. */
  Elements?: number | undefined;
  /** Has no effect, and adds a warning. */
  Coefficients?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Nonlinear constraints"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Nonlinear variables"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Nonlinear vars"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Nonlinear objective variables"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Nonlinear objective vars"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Nonlinear Jacobian variables"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Nonlinear Jacobian vars"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Workspace total"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Workspace user"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Total character workspace"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Total integer workspace"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Total real workspace"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "User character workspace"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "User integer workspace"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "User real workspace"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Elastic mode"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Elastic objective"?: number | undefined;
  /** Has no effect, and adds a warning. */
  QPSolver?: "Cholesky" | "CG" | "QN" | undefined;
  /** Has no effect, and adds a warning. */
  "CG tolerance"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "CG iterations"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Hessian flush"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Proximal iterations limit"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Objective row"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Sticky parameters"?: "yes" | "no" | undefined;
  /** Has no effect, and adds a warning. */
  "Problem number"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "MPS file"?: string | number | undefined;
  /** Has no effect, and adds a warning. */
  "Aij tolerance"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Error message limit"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "List limit"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Lower bound"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Upper bound"?: number | undefined;
  /** Has no effect, and adds a warning. */
  Jacobian?: "dense" | "sparse" | undefined;
  /** Has no effect, and adds a warning. */
  "Phantom columns"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Phantom elements"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Cycle limit"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Cycle print"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Debug level"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Summary level"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Cycle tolerance"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "LU swap tolerance"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Scale print tolerance"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Start objective check at variable"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Start objective check at column"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Start constraint check at variable"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Start constraint check at column"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Stop objective check at variable"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Stop objective check at column"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Stop constraint check at variable"?: number | undefined;
  /** Has no effect, and adds a warning. */
  "Stop constraint check at column"?: number | undefined;
  /** Undoes the keys before it. */
  Defaults?: boolean | undefined;
}
