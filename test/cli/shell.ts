import { expect } from "vitest";
import { runCommand } from "../../src/cli/command.js";

/** Runs the command in this process, and collects what it writes. */
export async function sqpIn(
  { env = {}, terminal = {}, signal = new AbortController().signal },
  ...args
) {
  const output = { stdout: "", stderr: "" };
  const stream = (name) => ({ ...terminal, write: (text) => (output[name] += text) });
  const streams = { stdout: stream("stdout"), stderr: stream("stderr") };
  const status = await runCommand(args, { ...streams, env, catchInterrupt: () => signal });
  return { status, ...output };
}

export const sqp = (...args) => sqpIn({}, ...args);

export function expectRefusal({ status, stdout, stderr }, cause) {
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^sqp: .*\n$/);
  expect(stderr).toContain(cause);
}
