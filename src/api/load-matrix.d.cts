import type { Matrix } from "ml-matrix";

declare function loadMatrix(): typeof Matrix;
export = loadMatrix;
