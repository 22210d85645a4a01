import { accessSync, constants, statSync } from "node:fs";
import { dirname } from "node:path";
import { defaultFiles } from "../api/platform.js";
import { InputError } from "../index.js";
import { reasonFor } from "./model-file.js";

/** Refuses a path that cannot take the output, before a run is spent on it. */
export function checkOutput(path: string, inputs: readonly string[]): void {
  writing(path, () => {
    if (path === "") throw new Error("the name is empty");
    const old = statSync(path, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw new Error("it is a folder");
    for (const input of inputs) {
      const { dev, ino } = statSync(input);
      if (old?.isFile() && old.dev === dev && old.ino === ino) throw new Error("it is an input");
    }
    accessSync(old ? path : dirname(path), constants.W_OK);
  });
}

/** Replaces the file whole, or not at all. */
export function writeOutput(path: string, text: string): void {
  writing(path, () => defaultFiles!.write(path, text));
}

function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new InputError(`Cannot write ${path}: ${reasonFor(error as NodeJS.ErrnoException)}.`);
  }
}
