// What stands here for the fields of SciPy, javascript-lp-solver, HiGHS and glpk.js.

interface Counterpart {
  /** In lower case, without underscores, since bindings differ in both. */
  readonly names: string;
  readonly problem: string;
  readonly shortForm?: string;
}

const WHOLE = "List the indices of the integer variables in integer";

/** Names that a program is as likely to use for its own data, such as c and offset, are left out. */
const COUNTERPARTS: readonly Counterpart[] = [
  { names: "integrality ints integers generals", problem: `${WHOLE}.` },
  { names: "binaries", problem: `${WHOLE}, and give them the bounds 0 and 1.` },
  {
    names: "bounds lb ub collower colupper",
    problem: "Give the variables' bounds as the arrays xLow and xUpp.",
    shortForm: "Give the variables' bounds as lower and upper.",
  },
  { names: "unrestricted", problem: "A variable is free unless it is given a bound." },
  {
    names: "aub aeq bub beq amatrix rowlower rowupper subjectto",
    problem: "Give the rows' coefficients in A, and their bounds in FLow and FUpp.",
    shortForm: "Give each row in constraints, as { coefficients, lower, upper }.",
  },
  {
    names: "colcost optimize",
    problem: "Give the costs as a row of A, and its index as objRow.",
    shortForm: "Give the objective as a function of x.",
  },
  {
    names: "variables",
    problem: "Give their number as n and their coefficients in A, or use a Model.",
    shortForm: "There is a variable for each entry of x0.",
  },
  {
    names: "optype sense direction",
    problem: "To maximize, set maximize: true.",
    shortForm: 'To maximize, pass { options: "Maximize" } as the settings.',
  },
  {
    names: "fun",
    problem: "Compute the functions in evaluate, or use minimize.",
    shortForm: "The function is objective, a fit's residuals, or a constraint's value.",
  },
  {
    names: "jac",
    problem: "Give the derivatives' pattern as G, and compute them in evaluate.",
    shortForm: "The derivatives are gradient, or a fit's jacobian.",
  },
  {
    names: "hess hessian",
    problem: "Give a constant Hessian as Q, or the pattern of any other as H.",
    shortForm: "For second derivatives, use a Model or a Problem.",
  },
];

/** What to use in place of a field, if it is another library's. */
export function adviceOnForeign(field: string, form: "problem" | "shortForm"): string | undefined {
  const name = field.toLowerCase().replaceAll("_", "");
  const found = COUNTERPARTS.find(({ names }) => names.split(" ").includes(name));
  return found && (found[form] ?? found.problem);
}
