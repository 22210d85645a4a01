import type { Problem } from "./problem.js";
import { isRecord, refuse } from "./validate-values.js";

export type Loss = NonNullable<Problem["loss"]>;

/** A function of z = (r / scale)², with its first two derivatives by r in units of those of r². */
interface LossShape {
  /** ρ. */
  value(z: number): number;
  /** ρ′, which is the weight of a residual in reweighted least squares. */
  weight(z: number): number;
  /** ρ′ + 2zρ″. */
  curvature(z: number): number;
}

export const LOSSES: Readonly<Record<Loss["kind"], LossShape>> = {
  huber: {
    value: (z) => (z <= 1 ? z : 2 * Math.sqrt(z) - 1),
    weight: (z) => (z <= 1 ? 1 : 1 / Math.sqrt(z)),
    curvature: (z) => (z <= 1 ? 1 : 0),
  },
  "soft-l1": {
    // 2(√(1 + z) − 1), without its cancellation near zero.
    value: (z) => (2 * z) / (Math.sqrt(1 + z) + 1),
    weight: (z) => 1 / Math.sqrt(1 + z),
    curvature: (z) => (1 + z) ** -1.5,
  },
  cauchy: {
    value: Math.log1p,
    weight: (z) => 1 / (1 + z),
    curvature: (z) => (1 - z) / (1 + z) ** 2,
  },
};

export function checkLoss(loss: Loss): void {
  if (!isRecord(loss)) refuse("loss", loss, 'an object such as { kind: "huber", scale: 1 }');
  const { kind, scale } = loss;
  if (typeof kind !== "string" || !Object.hasOwn(LOSSES, kind))
    refuse("loss.kind", kind, '"huber", "soft-l1" or "cauchy"');
  if (!(Number.isFinite(scale) && scale > 0))
    refuse("loss.scale", scale, "a positive number: the size past which a residual is an outlier");
}
