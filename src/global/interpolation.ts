import { Arena } from "../linalg/arena.js";
import { DenseLu } from "../linalg/dense-lu.js";
import { UpperTriangle } from "../linalg/upper-triangle.js";
import { axpy, dot } from "../linalg/vector.js";
import { distance } from "./design.js";
import { LEAST_ROOM } from "./tuning.js";

/** φ(r), and φ′(r)/r. */
export interface Kernel {
  value(r: number): number;
  slope(r: number): number;
}

export const KERNELS: Readonly<Record<"cubic" | "thin plate", Kernel>> = {
  cubic: { value: (r) => r * r * r, slope: (r) => 3 * r },
  "thin plate": {
    value: (r) => (r > 0 ? r * r * Math.log(r) : 0),
    slope: (r) => (r > 0 ? 2 * Math.log(r) + 1 : 0),
  },
};

/** s(u) = Σ λᵢ φ(‖u − uᵢ‖) + bᵀu + a. */
export class Surface {
  constructor(
    private readonly kernel: Kernel,
    private readonly points: readonly Float64Array[],
    private readonly lambda: Float64Array,
    /** b, and then a. */
    private readonly tail: Float64Array,
  ) {}

  value(u: Float64Array): number {
    const { kernel, points, lambda, tail } = this;
    let sum = dot(u.length, tail, u) + tail[u.length];
    for (let i = 0; i < lambda.length; i++) sum += lambda[i] * kernel.value(distance(u, points[i]));
    return sum;
  }

  gradient(u: Float64Array): Float64Array {
    const { kernel, points, lambda } = this;
    const gradient = this.tail.slice(0, u.length);
    for (let i = 0; i < lambda.length; i++) {
      const weight = lambda[i] * kernel.slope(distance(u, points[i]));
      for (let j = 0; j < u.length; j++) gradient[j] += weight * (u[j] - points[i][j]);
    }
    return gradient;
  }
}

/**
 * The factors of the interpolation system, which grow by one column for each point in O(k²). The
 * first d + 1 points are a simplex. The linear Lagrange polynomials ℓ on it span the null space Z
 * of the tail's conditions, so ZᵀΦZ = RᵀR is made of
 *
 *     K(u, v) = φ(u, v) − ℓ(u)ᵀw(v) − ℓ(v)ᵀw(u),   w(u) = φ(simplex, u) − ½ Φ_simplex ℓ(u).
 */
export class Interpolation {
  readonly points: Float64Array[];
  private readonly corners: number;
  /** The factors of the matrix whose columns are (uᵢ, 1) over the simplex, and of its transpose. */
  private readonly byColumns: DenseLu;
  private readonly byRows: DenseLu;
  private readonly simplexKernel: Float64Array[];
  /** ℓ and then w, at each point beyond the simplex. */
  private readonly features: Float64Array[] = [];
  private readonly R = new UpperTriangle(64, new Arena());
  /** The last point's w and then ℓ, and its column of R. */
  private readonly feature: Float64Array;
  private readonly ell: Float64Array;
  private column = new Float64Array(64);

  constructor(
    private readonly kernel: Kernel,
    simplex: Float64Array[],
  ) {
    const size = (this.corners = simplex.length);
    this.points = [...simplex];
    this.byColumns = new DenseLu(size);
    this.byRows = new DenseLu(size);
    simplex.forEach((u, i) =>
      [...u, 1].forEach(
        (entry, j) =>
          (this.byRows.values[i * size + j] = this.byColumns.values[j * size + i] = entry),
      ),
    );
    this.byColumns.factorize(size);
    this.byRows.factorize(size);
    this.simplexKernel = simplex.map((u) =>
      Float64Array.from(simplex, (v) => kernel.value(distance(u, v))),
    );
    this.feature = new Float64Array(2 * size);
    this.ell = this.feature.subarray(size);
  }

  /** Gutmann's 1/μ(u): how freely the value at u can differ from the surface's. It is zero at the points. */
  room(u: Float64Array): number {
    const { kernel, points, corners, features, feature, ell, column } = this;
    ell.set(u);
    ell[corners - 1] = 1;
    this.byColumns.solve(ell);
    for (let i = 0; i < corners; i++) {
      feature[i] =
        kernel.value(distance(u, points[i])) - 0.5 * dot(corners, this.simplexKernel[i], ell);
    }
    for (let i = 0; i < features.length; i++) {
      column[i] =
        kernel.value(distance(u, points[corners + i])) - dot(2 * corners, features[i], feature);
    }
    this.R.solveTransposed(column);
    return Math.max(0, -2 * dot(corners, ell, feature) - dot(features.length, column, column));
  }

  /** False if the point is too close to the others to be of use. */
  add(u: Float64Array): boolean {
    const { corners, feature, ell, features } = this;
    const room = this.room(u);
    if (room < LEAST_ROOM) return false;
    this.R.appendColumn(this.column, Math.sqrt(room));
    this.points.push(u);
    features.push(Float64Array.of(...ell, ...feature.subarray(0, corners)));
    if (features.length === this.column.length) this.column = new Float64Array(2 * features.length);
    return true;
  }

  /** The surface through these values at the points. */
  fit(values: Float64Array): Surface {
    const { kernel, points, corners, features, R } = this;
    const lambda = new Float64Array(points.length);
    const z = lambda.subarray(corners);
    features.forEach((ell, i) => (z[i] = values[corners + i] - dot(corners, ell, values)));
    R.solveTransposed(z);
    R.solve(z);
    features.forEach((ell, i) => axpy(corners, -z[i], ell, lambda));

    const radial = new Surface(kernel, points, lambda, new Float64Array(corners));
    const tail = values.slice(0, corners).map((value, i) => value - radial.value(points[i]));
    this.byRows.solve(tail);
    return new Surface(kernel, points, lambda, tail);
  }
}

/** The places of d + 1 points that span a large simplex, if the points span the cube at all. */
export function findSimplex(
  points: readonly Float64Array[],
  dimension: number,
): number[] | undefined {
  if (points.length <= dimension) return undefined;
  const edges = points.map((u) => u.map((value, j) => value - points[0][j]));
  const chosen = [0];
  while (chosen.length <= dimension) {
    const lengths = edges.map((edge) => dot(dimension, edge, edge));
    const longest = lengths.reduce((best, length, k) => (length > lengths[best] ? k : best), 0);
    if (!(lengths[longest] > 1e-4)) return undefined;
    const axis = edges[longest].slice();
    for (const edge of edges)
      axpy(dimension, -dot(dimension, edge, axis) / lengths[longest], axis, edge);
    chosen.push(longest);
  }
  return chosen;
}
