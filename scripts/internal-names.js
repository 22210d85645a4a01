// The members of internal classes that the build for browsers may shorten. Minifiers must leave every
// property's name alone, and these are a twentieth of the download.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import ts from "typescript";

/** What users see is declared in these. Their names stay, wherever else they are used. */
const PUBLIC = /^(problem|api|options|expression.model|formats.(mps|nl).reader)\b/;

function visitAll(file, visit) {
  const walk = (node) => {
    visit(node);
    ts.forEachChild(node, walk);
  };
  walk(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true));
}

/** Every word in the declarations of JavaScript itself. */
function platformNames() {
  const folder = dirname(createRequire(import.meta.url).resolve("typescript"));
  return readdirSync(folder)
    .filter((file) => /^lib\.(es|dom\.d)/.test(file))
    .flatMap((file) => readFileSync(join(folder, file), "utf8").match(/\w+(?=\??[:(<])/g) ?? []);
}

/** A pattern for the names that only internal code declares, and that no string spells. */
export function internalNames(root = "src") {
  const members = new Set();
  const kept = new Set(platformNames());
  for (const file of readdirSync(root, { recursive: true }).filter((f) => f.endsWith(".ts"))) {
    visitAll(join(root, file), (node) => {
      if (ts.isStringLiteralLike(node)) kept.add(node.text);
      const isMember =
        ts.isClassElement(node) || ts.isParameterPropertyDeclaration(node, node.parent);
      const isField = ts.isTypeElement(node) || ts.isObjectLiteralElement(node);
      if (!(isMember || isField) || !node.name || !ts.isIdentifier(node.name)) return;
      if (PUBLIC.test(file)) kept.add(node.name.text);
      else if (isMember) members.add(node.name.text);
    });
  }
  return new RegExp(`^(${[...members].filter((name) => !kept.has(name)).join("|")})$`);
}
