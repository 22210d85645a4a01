// Finds the families among the variables, such as speed[k] or flow[i,k], from their names.
import type { Problem } from "../../problem/problem.js";
import { type Item, nameOf } from "../items.js";

export interface Member extends Item {
  /** Its place along the plot. */
  readonly position: number;
}

/** The members that share every index but the one along the plot, in the order of that one. */
export interface Series {
  readonly label: string;
  readonly members: readonly Member[];
}

export interface Family {
  readonly name: string;
  readonly indexName: string;
  readonly series: readonly Series[];
}

interface Indexed {
  readonly item: Item;
  readonly indices: readonly string[];
}

/** Model and AMPL write x[1,2] or x[1][2]. MPS files often have x(1,2). */
const INDEXED_NAME = /^([^[(]+)[[(](.+)[\])]$/;
const NUMBER = /^-?\d{1,15}(\.\d{1,20})?$/;
/** Two points show no shape. */
const SHORTEST_SERIES = 3;

/** The families with a numeric index, in the order of their first members. */
export function namedFamilies(variables: readonly Item[], problem: Problem): Family[] {
  const groups = new Map<string, { name: string; entries: Indexed[] }>();
  for (const item of variables) {
    const [, name, list] = INDEXED_NAME.exec(nameOf(item, problem)) ?? [];
    if (!name) continue;
    const indices = list.split(/,|\]\[/).map((index) => index.trim());
    const key = `${indices.length} ${name}`;
    const group = groups.get(key) ?? { name, entries: [] };
    groups.set(key, group);
    group.entries.push({ item, indices });
  }
  return [...groups.values()].flatMap(({ name, entries }) => arranged(name, entries) ?? []);
}

/** Any variables as one family, by their place in the problem. */
export function familyByPlace(name: string, variables: readonly Item[], indexBase = 0): Family {
  const members = variables.map((item) => ({ ...item, position: item.index + indexBase }));
  return { name, indexName: "index of the variable", series: [{ label: name, members }] };
}

export function membersOf({ series }: Family): Member[] {
  return series.flatMap(({ members }) => members);
}

/** The numeric index with the most values runs along the plot, as it is the likeliest to be time. */
function arranged(name: string, entries: readonly Indexed[]): Family | undefined {
  const lengths = entries[0].indices.map((_, place) => {
    const values = new Set(entries.map(({ indices }) => indices[place]));
    return [...values].every((value) => NUMBER.test(value)) ? values.size : 0;
  });
  const along = lengths.reduce((best, length, k) => (length >= lengths[best] ? k : best), 0);
  if (lengths[along] < SHORTEST_SERIES) return undefined;

  const byLabel = new Map<string, Member[]>();
  for (const { item, indices } of entries) {
    const label = `[${indices.map((index, place) => (place === along ? "k" : index))}]`;
    const members = byLabel.get(label) ?? [];
    byLabel.set(label, members);
    members.push({ ...item, position: Number(indices[along]) });
  }
  const series = [...byLabel].map(([label, members]) => ({
    label,
    members: members.sort((a, b) => a.position - b.position),
  }));
  return { name: series.length === 1 ? name + series[0].label : name, indexName: "k", series };
}
