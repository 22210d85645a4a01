/**
 * Thrown for an invalid problem, option or file, before anything is evaluated; or later, for a
 * function that returns the wrong type. The message names the field, the index or line, the value
 * and what is allowed.
 */
export class InputError extends Error {
  /** Always `"InputError"`. */
  override readonly name = "InputError";
  /** E04VHF's code for invalid input. */
  readonly ifail = 2;
}
