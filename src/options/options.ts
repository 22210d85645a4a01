import { decodeText } from "../problem/text.js";
import { refuse } from "../problem/validate-values.js";
import { RESET, spelledBy } from "./keywords.js";
import { assign, type Assignment, findKeyword } from "./phrase.js";
import { checkSpecsLength, parseSpecs } from "./specs.js";

/**
 * A set of options, in the keywords of E04VHF, SNOPT and MINOS. Case, spacing and `=` do not
 * matter, and a keyword may be shortened as long as only one fits. A call that throws changes
 * nothing.
 *
 * @example
 * ```ts
 * import { Options } from "sparse-sqp";
 *
 * const options = new Options().set("Major iterations limit = 50").set("Elastic weight", 1e5);
 * console.log(options.get("Elastic weight")); // 100000
 * ```
 */
export class Options {
  /** The last assignment to each field. */
  private readonly assignments = new Map<string, Assignment>();

  /**
   * Sets an option from a phrase, or from a keyword and a value, as E04VLF, E04VMF and E04VNF do.
   * The phrase `Defaults` resets all options.
   *
   * @throws InputError if the phrase is unknown or ambiguous, or the value is out of range.
   * @example
   * ```ts
   * import { Options } from "sparse-sqp";
   *
   * new Options().set("Hessian limited memory").set("Hessian updates", 20);
   * ```
   */
  set(phrase: string, value?: number | string): this {
    if (typeof phrase !== "string") refuse("The option", phrase, "a string");
    if (value === undefined) return this.apply(parseSpecs(phrase));
    if (typeof value !== "number" && typeof value !== "string") {
      refuse(`The value of "${findKeyword(phrase).name}"`, value, "a number or a string");
    }
    // In set("Solution", "No") the value is the end of the keyword.
    const whole = typeof value === "string" ? spelledBy(phrase + value) : undefined;
    if (whole?.argument.kind === "none") return this.apply([assign(whole, "")]);
    return this.apply([assign(findKeyword(phrase), String(value).trim())]);
  }

  /**
   * Reads a SPECS file, as E04VKF does: its first `Begin` … `End` block, or every line if it has no
   * `Begin`. Bytes may be in UTF-8, UTF-16, UTF-32 or a legacy code page.
   *
   * @throws InputError that names the first line at fault.
   * @example
   * ```ts
   * import { Options } from "sparse-sqp";
   *
   * new Options().read("Begin a quick look\n  Major iterations 5  * enough\nEnd");
   * ```
   */
  read(specs: string | Uint8Array | ArrayBuffer): this {
    if (typeof specs === "string") return this.apply(parseSpecs(specs));
    const bytes = specs instanceof ArrayBuffer ? new Uint8Array(specs) : specs;
    if (!ArrayBuffer.isView(bytes)) refuse("The SPECS file", specs, "a string or bytes");
    checkSpecsLength(bytes.byteLength);
    const view = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    return this.apply(parseSpecs(decodeText(view)));
  }

  /**
   * The value of an option, as E04VRF and E04VSF give it, or `undefined` where the solver will
   * choose from the problem. For a keyword that takes no value, whether it is in force.
   *
   * @throws InputError if the keyword is unknown or ambiguous.
   * @example
   * ```ts
   * import { Options } from "sparse-sqp";
   *
   * console.log(new Options().get("Crash option")); // 3
   * console.log(new Options().set("Maximize").get("Maximize")); // true
   * ```
   */
  get(keyword: string): number | string | boolean | undefined {
    if (typeof keyword !== "string") refuse("The keyword", keyword, "a string");
    const { field, initial, argument } = findKeyword(keyword);
    const assignment = this.assignments.get(field);
    const value = assignment ? assignment.value : initial;
    return argument.kind === "none" ? value === argument.value : value;
  }

  private apply(assignments: readonly Assignment[]): this {
    for (const assignment of assignments) {
      if (assignment.keyword === RESET) this.assignments.clear();
      else this.assignments.set(assignment.keyword.field, assignment);
    }
    return this;
  }
}
