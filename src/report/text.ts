/** Scientific notation with an exponent of two digits or more, so that columns line up. */
export function scientific(value: number, decimals: number): string {
  return value.toExponential(decimals).replace(/(?<=e[+-])\d$/, "0$&");
}

/** Text from a user or a file as one line that cannot steer a terminal. */
export function printable(text: string): string {
  return text
    .replace(/[\t\r\n]+/g, " ")
    .replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
