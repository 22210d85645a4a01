/** Scientific notation with an exponent of two digits or more, so that columns line up. */
export function scientific(value: number, decimals: number): string {
  return value.toExponential(decimals).replace(/(?<=e[+-])\d$/, "0$&");
}

/** Text from a user or a file as one line that cannot steer a terminal. */
export function printable(text: string): string {
  return text
    .replace(/[\t\r\n\u2028\u2029]+/g, " ")
    .replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** The same with one decimal, or blank for a quantity that does not apply. */
export function unlessZero(value: number): string {
  return value === 0 ? "" : scientific(value, 1);
}

/** Each line with its end. */
export function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line.trimEnd()}\n`).join("");
}

/** Lines under a title, set off by a blank line. With no lines there is no section. */
export function section(title: string, lines: readonly string[]): string {
  return lines.length > 0 ? `\n${title}\n${joinLines(lines.map((line) => `  ${line}`))}` : "";
}
