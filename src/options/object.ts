// Reads options that are given as an object. A key is only a keyword, and a value only a value.
import { refuse } from "../problem/validate-values.js";
import { assign, type Assignment, findKeyword } from "./phrase.js";

/** The options that the object sets, in the order of its keys. */
export function parseObject(options: object): Assignment[] {
  return Object.entries(options).flatMap(([key, value]: [string, unknown]) => {
    const keyword = findKeyword(key);
    if (value === false || value === undefined) return [];
    const { name, argument } = keyword;
    if (argument.kind === "none") {
      return value === true ? assign(keyword, "") : refuse(`"${name}"`, value, "true or false");
    }
    // As text, NaN would pass for a file's name.
    const isValue = typeof value === "string" || (typeof value === "number" && !isNaN(value));
    return isValue ? assign(keyword, String(value)) : refuse(`"${name}"`, value, argument.allowed);
  });
}
