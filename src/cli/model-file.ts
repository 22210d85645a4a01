import { readFileSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { InputError, readNl, type Problem } from "../index.js";

/** Reads a model. Whatever is wrong with the file is an `InputError` that names it. */
export function readModel(path: string): Problem {
  const bytes = readBytes(path);
  try {
    return readNl(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    const reason = getSystemErrorMap().get(errno)?.[1] ?? message;
    throw new InputError(`Cannot read ${path}: ${reason}.`);
  }
}
