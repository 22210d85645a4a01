import type { Start } from "./result.js";
import type { Evaluation } from "./steps.js";

/** The positions of a sparse matrix's entries, in any order. */
export interface Pattern {
  /** The row of each entry. */
  rows: ArrayLike<number>;
  /** The column of each entry. */
  cols: ArrayLike<number>;
}

/**
 * A sparse matrix in coordinate form. Give each position once: repeats are not added up.
 * {@link coordinates} makes one from a dense matrix.
 */
export interface Coordinates extends Pattern {
  /** The value of each entry. */
  values: ArrayLike<number>;
}

export const NO_ENTRIES: Coordinates = { rows: [], cols: [], values: [] };

/**
 * Minimize or maximize row `objRow` of F(x) = f(x) + A x, subject to `xLow ≤ x ≤ xUpp` and
 * `FLow ≤ F(x) ≤ FUpp`.
 *
 * A problem is plain data and one function, and the solver never writes to it. A bound that is
 * left out, or whose size is 1e20 or more, is infinite.
 */
export interface Problem {
  /** A name for logs and files. */
  name?: string;
  /** The number of variables. */
  n: number;
  /** The number of rows of F, the objective among them. */
  nF: number;
  /** The row to optimize. Leave it out to look for a feasible point. */
  objRow?: number;
  /** A constant added to the objective. */
  objAdd?: number;
  /** Maximize instead. The options `Minimize`, `Maximize` and `Feasible point` override it. */
  maximize?: boolean;
  /** The linear part of F. Where it shares a position with `G`, the two add. */
  A?: Coordinates;
  /**
   * Where the Jacobian of f can be nonzero. A row with no entry here is linear, and its `f` is
   * ignored. `"dense"` stores the Jacobian by rows, as `G[i * n + j]`. `"detect"` finds the pattern
   * by probing and estimates the derivatives; it is the default when there is an `evaluate`.
   */
  G?: Pattern | "dense" | "detect";
  /**
   * Where the Hessian of Σ `weights[i]` · `f[i]` can be nonzero: each pair of variables once, from either
   * triangle. With it, some requests to `evaluate` carry {@link Evaluation.hessian}.
   */
  H?: Pattern;
  /** A symmetric matrix, by one triangle or both. It adds ½ xᵀQx to row `objRow`. */
  Q?: Coordinates;
  /**
   * Makes the problem a fit: the objective is row `objRow`, if there is one, plus the sum of the squares of
   * these rows, with no factor ½. Their bounds, if they have any, still hold.
   */
  residualRows?: ArrayLike<number>;
  /**
   * Lets outliers count for less. Each square becomes `scale`² · ρ((F[i] / `scale`)²), where ρ(z)
   * is z up to 1 and 2√z − 1 beyond for `"huber"`, 2(√(1 + z) − 1) for `"soft-l1"`, and ln(1 + z)
   * for `"cauchy"`.
   */
  loss?: {
    /** Which function ρ. */
    kind: "huber" | "soft-l1" | "cauchy";
    /** The size of residual from which one counts as an outlier. */
    scale: number;
  };
  /** Says that a fit's residuals are already divided by their true standard deviations, so that s² is 1. */
  knownErrors?: boolean;
  /**
   * Row `rows[k]` complements variable `cols[k]`: it is at least 0 where the variable is on its lower
   * bound, at most 0 on its upper, and 0 between them. That row's own bounds are ignored.
   */
  complementary?: Pattern;
  /** The indices of the variables that must be whole numbers, each once. */
  integer?: ArrayLike<number>;
  /** Lower bounds on the variables. */
  xLow?: ArrayLike<number>;
  /** Upper bounds on the variables. */
  xUpp?: ArrayLike<number>;
  /** Lower bounds on the rows. That of the objective row is ignored. */
  FLow?: ArrayLike<number>;
  /** Upper bounds on the rows. That of the objective row is ignored. */
  FUpp?: ArrayLike<number>;
  /** The starting point, zero by default. It need not be feasible. */
  x0?: ArrayLike<number>;
  /** Names of the variables, for messages, logs and files. */
  xNames?: readonly string[];
  /** Names of the rows, for messages, logs and files. */
  FNames?: readonly string[];
  /**
   * The first index in `rows`, `cols`, `objRow`, `residualRows` and `integer`; 0 by default. With 1,
   * `objRow: 0` means none.
   */
  indexBase?: 0 | 1;
  /**
   * Fills in the request's `f` and `G`. It is called without `this`, and what it returns is
   * ignored, except that {@link solveAsync} awaits it.
   */
  evaluate?: (request: Evaluation) => unknown;
  /**
   * Named numbers and arrays that the functions depend on. Each request carries them, and
   * {@link Solver.update} changes them. In a problem from a {@link Model}, one that is left out has
   * the model's value.
   */
  parameters?: Record<string, number | ArrayLike<number>>;
  /**
   * Overwrites the entries of the linear data that depend on the parameters. `data` holds the
   * solver's own copies. It is called only if the problem has `parameters`, or if it declares both
   * arguments.
   */
  bind?: (
    parameters: Readonly<Record<string, number | ArrayLike<number>>>,
    data: {
      readonly A: Pattern & { readonly values: Float64Array };
      readonly Q: Pattern & { readonly values: Float64Array };
      readonly FLow: Float64Array;
      readonly FUpp: Float64Array;
      /** The solver always gives it. A program that calls `bind` itself may leave it out. */
      readonly xLow?: Float64Array;
      /** As `xLow`. */
      readonly xUpp?: Float64Array;
      objAdd: number;
    },
  ) => void;
  /** States and multipliers that a reader found in its file. `Settings.start` overrides them. */
  start?: Start;
  /** A reader's warnings, which are passed on to the result. */
  warnings?: readonly string[];
}
