// Takes the place of platform.ts where there is no Node.js.
import type { FileHost } from "./settings.js";

export const defaultFiles: FileHost | undefined = undefined;

export function writeStandardOutput(text: string): void {
  // eslint-disable-next-line no-console -- the console is a browser's standard output
  console.log(text.replace(/\n$/, ""));
}
