// Serves the demo on loopback: `npm run demo`, or `npm run demo -- PORT` (0 takes any free port).
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const HOST = "127.0.0.1";
const POLICY = [
  "default-src 'none'",
  // The factorization is a WebAssembly module. This lets it compile, and still forbids `eval`.
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join("; ");

function fail(message) {
  console.error(message);
  process.exit(2);
}

const port = process.argv[2] ?? "8080";
if (!/^\d+$/.test(port) || Number(port) > 65535)
  fail(`The port must be a whole number from 0 to 65535, not ${JSON.stringify(port)}.`);

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

// Nothing is external and nothing is polyfilled, so an import of a Node.js module fails here.
const { outputFiles } = await build({
  entryPoints: [beside("main.js")],
  bundle: true,
  platform: "browser",
  format: "esm",
  minify: true,
  write: false,
});

const files = new Map([
  ["/", { type: "text/html", body: await readFile(beside("index.html")) }],
  ["/style.css", { type: "text/css", body: await readFile(beside("style.css")) }],
  ["/icon.svg", { type: "image/svg+xml", body: await readFile(beside("icon.svg")) }],
  ["/main.js", { type: "text/javascript", body: outputFiles[0].contents }],
]);

const server = createServer((request, response) => {
  const file = files.get(request.url.split("?")[0]);
  response.writeHead(file ? 200 : 404, {
    "Content-Type": `${file?.type ?? "text/plain"}; charset=utf-8`,
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
  });
  response.end(file?.body ?? "Not found\n");
});
server.on("error", ({ code }) =>
  fail(`Cannot listen on port ${port} (${code}). For any free port, run: npm run demo -- 0`),
);
server.listen(Number(port), HOST, () => {
  const { address, port } = server.address();
  console.log(`The demo is at http://${address}:${port}/ (Ctrl-C stops it)`);
});
