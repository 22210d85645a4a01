// Numbers, names and lines as text.

/** Scientific notation with an exponent of two digits or more, so that columns line up. */
export function scientific(value: number, decimals: number): string {
  return value.toExponential(decimals).replace(/(?<=e[+-])\d$/, "0$&");
}

/** The same with one decimal, or blank for a quantity that does not apply. */
export function unlessZero(value: number): string {
  return value === 0 ? "" : scientific(value, 1);
}

/** A value to at most `digits` significant digits, or a dash if it is not known. */
export function figure(value: number | null, digits = 6): string {
  if (value === null || Number.isNaN(value)) return "—";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const size = Math.abs(value);
  return size === 0 || (size >= 1e-3 && size < 10 ** Math.max(digits, 6))
    ? String(Number(value.toPrecision(digits)))
    : value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
}

/** Two significant digits. The engine's own conversions would take a tenth of a small solve. */
export function brief(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return `${value}`;
  const size = Math.abs(value);
  if (size < 1e-300) return value.toExponential(1);
  const exponent = Math.floor(Math.log10(size / 0.995));
  const digits = Math.max(10, Math.round(size * Math.exp((1 - exponent) * Math.LN10)));
  const sign = value < 0 ? "-" : "";
  if (exponent >= -2 && exponent <= 1) return `${sign}${digits / 10 ** (1 - exponent)}`;
  if (exponent === 2 || exponent === 3) return `${sign}${digits * 10 ** (exponent - 1)}`;
  const tenths = digits % 10;
  return `${sign}${(digits - tenths) / 10}${tenths ? `.${tenths}` : ""}e${exponent}`;
}

/** An option's value as the user would type it. */
export function typed(value: number | string | boolean | undefined): string {
  const isPlain = typeof value !== "number" || !Number.isFinite(value);
  return isPlain || (Number.isInteger(value) && Math.abs(value) < 1e9) ? `${value}` : figure(value);
}

/** Text from a user or a file as one line that cannot steer a terminal. */
export function printable(text: string): string {
  return text
    .replace(/[\t\r\n\u2028\u2029]+/g, " ")
    .replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** One line for each value, in a column after its label. */
export function labelled(values: Readonly<Record<string, string | number>>, width = 18): string[] {
  return Object.entries(values).map(([label, value]) => `${label.padEnd(width - 1)} ${value}`);
}

/** Each line with its end. */
export function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line.trimEnd()}\n`).join("");
}

/** Lines under a title, set off by a blank line. With no lines there is no section. */
export function section(title: string, lines: readonly string[]): string {
  return lines.length > 0 ? `\n${title}\n${joinLines(lines.map((line) => `  ${line}`))}` : "";
}
