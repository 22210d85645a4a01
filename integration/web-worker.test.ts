// Runs the worker of docs/platforms.md in Chromium, under each policy of that page's table.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium } from "./chromium.js";

const [, example] = /```js\n([^]*?)```/.exec(readFileSync("docs/platforms.md", "utf8"));
// The worker answers an empty message with what came of each attempt to compile WebAssembly.
const contents = `${example}
  const attempts = [];
  WebAssembly.Module = new Proxy(WebAssembly.Module, {
    construct(Module, bytes) {
      attempts.push("refused");
      const module = new Module(...bytes);
      attempts[attempts.length - 1] = "compiled";
      return module;
    },
  });
  const solveFor = onmessage;
  onmessage = (event) => (event.data ? solveFor(event) : postMessage(attempts));`;

async function runUnder(browser, sources) {
  const stdin = { contents, resolveDir: "." };
  const [{ text }] = buildSync({ stdin, bundle: true, format: "esm", write: false }).outputFiles;
  const server = createServer(({ url }, response) => {
    const isScript = url === "/worker.js";
    response.setHeader("Content-Type", isScript ? "text/javascript" : "text/html");
    response.setHeader("Content-Security-Policy", `default-src 'none'; script-src ${sources}`);
    response.end(isScript ? text : "<!doctype html>");
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page.evaluate(async () => {
    const worker = new Worker("worker.js", { type: "module" });
    const ask = (data) =>
      new Promise((resolve, reject) => {
        worker.onmessage = (event) => resolve(event.data);
        worker.onerror = (event) => reject(new Error(event.message));
        worker.postMessage(data);
      });
    const result = await ask({ links: 200, length: 2 });
    return { result, attempts: await ask(null) };
  });
}

test("a worker gives the same result with WebAssembly and under a policy that forbids it", async () => {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const allowed = await runUnder(browser, "'self' 'wasm-unsafe-eval'");
  const strict = await runUnder(browser, "'self'");
  expect(allowed).toMatchObject({ result: { status: "optimal" }, attempts: ["compiled"] });
  expect(strict).toEqual({ result: allowed.result, attempts: ["refused"] });
});
