import type { Problem } from "./problem.js";

/** The problem's objective row, counted from 0, or −1 if it has none. */
export function objectiveRow({ objRow, indexBase = 0 }: Problem): number {
  return objRow === undefined ? -1 : objRow - indexBase;
}
