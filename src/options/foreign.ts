import { anyNumber, file, integer, word } from "./argument.js";

/**
 * Keywords of SNOPT and MINOS with no counterpart here. They are read so that old files work. A new
 * spelling ends with "!", as in table.ts.
 */
export const FOREIGN_KEYWORDS = {
  // Sizes of Fortran arrays
  Rows: integer,
  Columns: integer,
  "Elements | Coefficients": integer,
  "Nonlinear constraints": integer,
  "Nonlinear variables | Nonlinear vars": integer,
  "Nonlinear objective variables | Nonlinear objective vars": integer,
  "Nonlinear Jacobian variables | Nonlinear Jacobian vars": integer,
  "Workspace total": integer,
  "Workspace user": integer,
  "Total character workspace": integer,
  "Total integer workspace": integer,
  "Total real workspace": integer,
  "User character workspace": integer,
  "User integer workspace": integer,
  "User real workspace": integer,

  // SNOPT
  "Elastic mode": integer,
  "Elastic objective": integer,
  QPSolver: word("Cholesky", "CG", "QN"),
  "CG tolerance": anyNumber,
  "CG iterations": integer,
  "Hessian flush": integer,
  "Proximal iterations limit": integer,
  "Objective row": integer,
  "Sticky parameters": word("yes", "no"),
  "Problem number": integer,

  // MINOS
  "MPS file": file,
  "Aij tolerance": anyNumber,
  "Error message limit": integer,
  "List limit": integer,
  "Lower bound": anyNumber,
  "Upper bound": anyNumber,
  Jacobian: word("dense", "sparse"),
  "Phantom columns": integer,
  "Phantom elements": integer,
  "Cycle limit": integer,
  "Cycle print": integer,
  "Debug level": integer,
  "Summary level": integer,
  "Cycle tolerance": anyNumber,
  "LU swap tolerance": anyNumber,
  "Scale print tolerance": anyNumber,
  "Start objective check at variable | Start objective check at column": integer,
  "Start constraint check at variable | Start constraint check at column": integer,
  "Stop objective check at variable | Stop objective check at column": integer,
  "Stop constraint check at variable | Stop constraint check at column": integer,
};
