// The log of a search over integers, whose major steps hold its nodes, incumbent, bound and gap.
import type { MajorIteration } from "../../problem/steps.js";
import { scientific } from "../text.js";
import type { Column } from "./table.js";

type SearchLine = Pick<MajorIteration, "major" | "objective" | "merit" | "optimality" | "flags">;

export function isSearchStep({ flags }: Pick<MajorIteration, "flags">): boolean {
  return flags.includes("N");
}

/** There is no incumbent or gap before the first integer point, and no bound before the root is solved. */
export function ifKnown(value: number, decimals: number): string {
  return Number.isFinite(value) ? scientific(value, decimals) : "-";
}

export const SEARCH_COLUMNS: readonly Column<SearchLine>[] = [
  { heading: "Nodes", width: 9, cell: ({ major }) => String(major) },
  { heading: "Incumbent", width: 15, cell: ({ objective }) => ifKnown(objective, 7) },
  { heading: "Bound", width: 15, cell: ({ merit }) => ifKnown(merit, 7) },
  { heading: "Gap", width: 8, cell: ({ optimality }) => ifKnown(optimality, 1) },
  { heading: "", width: 0, cell: ({ flags }) => flags.replace("N", "").trim() },
];
