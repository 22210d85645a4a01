import { expect, test } from "vitest";
import { interruptListener } from "../../src/cli/interrupts.js";

test.each([
  [[0], ["stop"]],
  [[0, 3], ["stop"]],
  [[5000, 5003], ["stop"]],
  [
    [0, 200],
    ["stop", "quit"],
  ],
  [
    [0, 3, 200],
    ["stop", "quit"],
  ],
])("signals at %j ms come to %j", (times, expected) => {
  const actions: string[] = [];
  let now = 0;
  const listener = interruptListener(
    () => actions.push("stop"),
    () => actions.push("quit"),
    () => now,
  );
  for (now of times) listener();
  expect(actions).toEqual(expected);
});
