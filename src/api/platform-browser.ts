// Takes the place of platform.ts where there is no Node.js.
import { Matrix } from "ml-matrix";
import type { FileHost } from "./settings.js";

export const defaultFiles: FileHost | undefined = undefined;

export function writeStandardOutput(text: string): void {
  // eslint-disable-next-line no-console -- the console is a browser's standard output
  console.log(text.replace(/\n$/, ""));
}

/** By a message, since browsers delay timers, and in a hidden tab by as much as a second. */
export function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.addEventListener("message", () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(undefined);
  });
}

export function loadMatrix(): typeof Matrix {
  return Matrix;
}
