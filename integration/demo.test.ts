import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Matrix, solve as leastSquares } from "ml-matrix";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { launchChromium } from "./chromium.js";

const SERVE = join(import.meta.dirname, "../demo/serve.js");
let server, address, browser, page, faults;

beforeAll(async () => {
  server = spawn(process.execPath, [SERVE, "0"], { stdio: ["ignore", "pipe", "inherit"] });
  for await (const line of createInterface(server.stdout)) {
    address = line.match(/http:\S+/)[0];
    break;
  }
  if (!address) throw new Error("The demo's server ended before it gave its address.");
  browser = await launchChromium();
});

afterAll(async () => {
  server?.kill();
  await browser?.close();
});

// With reduced motion the page opens paused. The tests own its clock, so that none of them waits.
beforeEach(async () => {
  faults = [];
  page = await browser.newPage({ reducedMotion: "reduce" });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) =>
      console.error(`Violated ${event.effectiveDirective}`),
    ),
  );
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await page.goto(address);
});

afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const press = (name) => page.getByRole("button", { name, exact: true }).click();
const status = () => page.locator("#status").textContent();
const majors = () => page.locator("#log td:first-child").allTextContents();

async function runToEnd() {
  if ((await status()) !== "running") await press("Run");
  while ((await status()) === "running") await page.clock.runFor(1000);
  return status();
}

const readScene = () =>
  page.$$eval("input", (all) => Object.fromEntries(all.map((f) => [f.name, Number(f.value)])));
const readJoints = () =>
  page.$$eval("#chain circle", (all) =>
    all.map((dot) => ["cx", "cy"].map((name) => Number(dot.getAttribute(name)))),
  );

/**
 * Checks the drawn chain by statics alone: links that pull and a hill that pushes must balance the
 * weight at each joint. Returns how many joints rest on the hill.
 */
async function expectEquilibrium() {
  const { links, length, hillX, hillY, radius, ...ends } = await readScene();
  const joints = await readJoints();
  const h = length / links;
  expect(joints).toHaveLength(links + 1);
  expect([...joints[0], ...joints[links]]).toEqual(
    [ends.leftX, ends.leftY, ends.rightX, ends.rightY].map((value) => expect.closeTo(value, 9)),
  );

  // One column for each unknown force: what a unit of it does to every joint.
  const column = (i, ...values) => {
    const all = Array(2 * joints.length).fill(0);
    all.splice(2 * i, values.length, ...values);
    return all.slice(2, -2);
  };
  const pulls = joints.slice(1).map(([x, y], i) => {
    const [dx, dy] = [x - joints[i][0], y - joints[i][1]];
    expect(Math.hypot(dx, dy)).toBeCloseTo(h, 6);
    return column(i, dx / h, dy / h, -dx / h, -dy / h);
  });
  const pushes = joints.flatMap(([x, y], i) => {
    const clearance = y - hillY + (x - hillX) ** 2 / (2 * radius);
    expect(clearance).toBeGreaterThan(-1e-6);
    return clearance < 1e-6 ? [column(i, (x - hillX) / radius, 1)] : [];
  });
  const effects = new Matrix([...pulls, ...pushes]).transpose();
  const weights = Matrix.columnVector(Array.from({ length: effects.rows }, (_, k) => (k % 2) * h));
  const forces = leastSquares(effects, weights);
  expect(effects.mmul(forces).sub(weights).abs().max()).toBeLessThan(1e-4 * h);
  expect(forces.min()).toBeGreaterThan(0);

  const [energy, tension] = (await page.locator("#message").textContent()).match(/\d+\.\d+/g);
  const heights = joints.slice(1).map(([, y], i) => (y + joints[i][1]) / 2);
  expect(Number(energy)).toBeCloseTo(h * heights.reduce((a, b) => a + b), 3);
  expect(Number(tension)).toBeCloseTo(Math.max(...forces.to1DArray().slice(0, links)), 1);
  expect(await page.locator(".resting").count()).toBe(pushes.length);
  return pushes.length;
}

test("the chain comes to rest on the hill", async () => {
  expect(await runToEnd()).toBe("optimal");
  expect(await expectEquilibrium()).toBeGreaterThan(0);
});

test("the page runs by itself unless the user prefers reduced motion", async () => {
  expect(await status()).toBe("paused");
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.reload();
  expect(await status()).toBe("running");
});

test("Step takes one iteration, Pause holds, and neither changes the answer", async () => {
  await press("Step");
  const first = await readJoints();
  await press("Step");
  expect(await majors()).toEqual(["1", "0"]);
  expect(await readJoints()).not.toEqual(first);

  await press("Run");
  await page.clock.runFor(200);
  await press("Pause");
  const held = await majors();
  expect(held.length).toBeGreaterThan(2);
  await page.clock.runFor(5000);
  expect([await status(), await majors()]).toEqual(["paused", held]);

  await runToEnd();
  const interrupted = await readJoints();
  await press("Step");
  expect(await majors()).toEqual(["0"]);
  await page.reload();
  await runToEnd();
  expect(await readJoints()).toEqual(interrupted);
});

test("a small change goes on from the last shape, and Restart from the first guess", async () => {
  const guess = await readJoints();
  await runToEnd();
  const [shape, coldMajors] = [await readJoints(), (await majors()).length];

  await page.getByLabel("Length").fill("11.9");
  expect(await readJoints()).toEqual(shape);
  expect(await runToEnd()).toBe("optimal");
  expect((await majors()).length).toBeLessThan(coldMajors / 2);
  await expectEquilibrium();

  await page.getByLabel("Length").fill("12");
  await press("Restart");
  expect([await majors(), await readJoints()]).toEqual([[], guess]);
  expect(await runToEnd()).toBe("optimal");
  await expectEquilibrium();
});

test("typed values make a new problem", async () => {
  await page.getByLabel("Links").fill("17");
  await page.getByLabel("Length").fill("9.5");
  await page.getByLabel("Summit y").fill("0.5");
  expect(await runToEnd()).toBe("optimal");
  expect(await expectEquilibrium()).toBe(0);
});

test("dragging moves an end and the hill", async () => {
  const { x, y, width } = await page.locator("svg").boundingBox();
  for (const [handle, toX, toY] of [
    ["#left", 2, 4],
    ["#hill", 4.5, 2.5],
  ]) {
    await page.hover(handle);
    await page.mouse.down();
    await page.mouse.move(x + (toX * width) / 10, y + ((6 - toY) * width) / 10, { steps: 3 });
    await page.mouse.up();
  }
  const { leftX, leftY, hillX, hillY } = await readScene();
  expect([leftX, leftY, hillX, hillY]).toEqual([2, 4, 4.5, 2.5].map((v) => expect.closeTo(v, 1)));
  expect(await runToEnd()).toBe("optimal");
  expect(await expectEquilibrium()).toBeGreaterThan(0);
});

test("a chain shorter than the gap is refused with no iteration, and the page recovers", async () => {
  await page.getByLabel("Length").fill("8");
  expect([await status(), await majors(), await readJoints()]).toEqual(["too short", [], []]);
  expect(await page.locator("#message").textContent()).toContain(Math.hypot(8, 0.5).toFixed(2));
  await page.getByLabel("Length").fill("8.1");
  expect(await runToEnd()).toBe("optimal");
  await expectEquilibrium();
});

test("so is one too short to pass over the hill, and a little more than it asks for is enough", async () => {
  await page.getByLabel("Summit y").fill("6");
  await page.getByLabel("Length").fill("8.2");
  expect(await status()).toBe("too short");
  const [needed] = (await page.locator("#message").textContent()).match(/\d+\.\d+/);
  await page.getByLabel("Length").fill(String(Number(needed) + 0.03));
  expect(await runToEnd()).toBe("optimal");
  expect(await expectEquilibrium()).toBeGreaterThan(0);
});

test("an end inside the hill is named", async () => {
  await page.getByLabel("Summit x").fill("9");
  await page.getByLabel("Summit y").fill("5");
  expect(await status()).toBe("buried");
  expect(await page.locator("#message").textContent()).toContain("right end");
});

test("a bad value is named, and the page recovers", async () => {
  for (const value of ["", "2.5", "1000000"]) {
    await page.getByLabel("Links").fill(value);
    expect(await status()).toBe("invalid");
    expect(await page.locator("#message").textContent()).toMatch(/^Links: ./);
  }
  await page.getByLabel("Links").fill("12");
  expect(await runToEnd()).toBe("optimal");
});

test("the policy is strict, and a violation of it is noticed", async () => {
  const policy = (await fetch(address)).headers.get("content-security-policy");
  expect(policy).toContain("default-src 'none'; script-src 'self' 'wasm-unsafe-eval';");
  expect(policy.match(/unsafe/g)).toHaveLength(1);
  await page.evaluate(() => document.body.setAttribute("style", "color: red"));
  await expect.poll(() => faults).toContain("Violated style-src-attr");
  faults = [];
});

test("the server offers the page alone, on loopback, and explains a bad port", async () => {
  const { hostname, port } = new URL(address);
  expect(hostname).toBe("127.0.0.1");
  expect((await fetch(`${address}serve.js`)).status).toBe(404);
  for (const [argument, message] of [
    [port, "EADDRINUSE"],
    ["http", "whole number"],
  ]) {
    const { status, stderr } = spawnSync(process.execPath, [SERVE, argument], { encoding: "utf8" });
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  }
});
