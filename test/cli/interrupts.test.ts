import { expect, onTestFinished, test, vi } from "vitest";
import { catchInterrupt } from "../../src/cli/interrupts.js";

test("the first Ctrl-C aborts the signal, and its handler stays just long enough for an echo", () => {
  const others = process.listeners("SIGINT");
  const ours = () => process.listeners("SIGINT").filter((listener) => !others.includes(listener));
  const waits = [];
  const wait = vi.spyOn(Atomics, "wait").mockImplementation((_array, _index, _value, ms) => {
    waits.push({ ms, handlers: ours().length });
    return "timed-out";
  });
  onTestFinished(() => {
    wait.mockRestore();
    for (const listener of ours()) process.off("SIGINT", listener);
  });

  const signal = catchInterrupt();
  expect(signal.aborted).toBe(false);
  ours()[0]("SIGINT");
  expect(signal.aborted).toBe(true);
  expect(waits).toEqual([{ ms: 100, handlers: 1 }]);
  expect(ours()).toEqual([]);
});
