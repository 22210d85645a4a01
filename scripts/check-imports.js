// Checks that imports follow the order of docs/architecture.md and form no cycle.
// Usage: node scripts/check-imports.js [SOURCE_FOLDER]
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix, sep } from "node:path";
import ts from "typescript";

/** A folder imports only from itself and from earlier rows. */
const ROWS = [
  ["linalg"],
  ["lu", "ldl"],
  ["problem"],
  ["options"],
  ["core"],
  ["evaluation"],
  ["hessian"],
  ["kkt"],
  ["qp"],
  ["termination"],
  ["globalization"],
  ["lp-qp", "sqp", "interior", "least-squares", "reduced-gradient", "global"],
  ["supervisor"],
  ["transform"],
  ["expression", "search", "analysis"],
  ["formats"],
  ["report"],
  ["api"],
  ["index.ts"],
  ["cli"],
];

/** The one exception outside cli: the build for browsers replaces it. */
const NODE_PLATFORM = "api/platform.ts";

const folderOf = (file) => file.split("/")[0];
const rowOf = (file) => ROWS.findIndex((row) => row.includes(folderOf(file)));

/** The file that a relative specifier names; undefined for a package. */
function targetOf(file, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  return posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts");
}

/** Maps each source file to its import specifiers, those of types included. */
function readImports(root) {
  const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith(".ts"));
  return new Map(
    files.sort().map((file) => {
      const { importedFiles } = ts.preProcessFile(readFileSync(join(root, file), "utf8"));
      return [file.replaceAll(sep, "/"), importedFiles.map(({ fileName }) => fileName)];
    }),
  );
}

/** Why this import is not allowed, if it is not. */
function objectionTo(file, specifier) {
  if (isBuiltin(specifier) && folderOf(file) !== "cli" && file !== NODE_PLATFORM) {
    return "only cli may depend on Node.js";
  }
  const target = targetOf(file, specifier);
  if (target === undefined || target === "../package.json" || target.endsWith(".cjs"))
    return undefined;
  if (!specifier.endsWith(".js")) return "a relative import ends in .js";
  if (folderOf(target) === folderOf(file)) return undefined;
  if (rowOf(target) >= 0 && rowOf(target) < rowOf(file)) return undefined;
  return `${folderOf(target)} does not come before ${folderOf(file)}`;
}

function* orderFaults(imports) {
  for (const [file, specifiers] of imports) {
    if (rowOf(file) < 0) yield `${file}: ${folderOf(file)} has no place in the import order`;
    for (const specifier of specifiers) {
      const objection = objectionTo(file, specifier);
      if (objection) yield `${file} imports ${specifier}: ${objection}`;
    }
  }
}

function* cycles(imports) {
  const finished = new Set();
  function* visit(file, path) {
    if (path.includes(file)) {
      yield `cycle: ${[...path.slice(path.indexOf(file)), file].join(" -> ")}`;
    } else if (imports.has(file) && !finished.has(file)) {
      for (const specifier of imports.get(file)) {
        yield* visit(targetOf(file, specifier), [...path, file]);
      }
      finished.add(file);
    }
  }
  for (const file of imports.keys()) yield* visit(file, []);
}

const imports = readImports(process.argv[2] ?? "src");
const faults = new Set([...orderFaults(imports), ...cycles(imports)]);
for (const fault of faults) console.error(fault);
console.log(`Checked the imports of ${imports.size} files. Faults: ${faults.size}.`);
process.exitCode = faults.size > 0 ? 1 : 0;
