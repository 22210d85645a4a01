import type { Work } from "../core/events.js";
import type { Exit } from "../core/method.js";
import type { Parts } from "../globalization/parts.js";
import type { Trouble } from "../globalization/recovery.js";
import type { Subspace } from "./subspace.js";

/** Has recovery choose a remedy, and does a reduced-gradient method's share of it. */
export function* recover(
  trouble: Trouble,
  parts: Parts,
  subspace: Subspace,
): Work<Exit | undefined> {
  const remedy = yield* parts.recovery.from(trouble, subspace.isFull);
  if (remedy === "reset Hessian") subspace.reset(parts.iterate.point);
  if (remedy === "second look") subspace.holdActiveBounds(parts.iterate.point, 0);
  return typeof remedy === "string" ? undefined : remedy;
}
