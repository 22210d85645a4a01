// The public types as one text: the exports and every type that they reach, in order of name,
// without comments, private members or any trace of the files that they stand in.
import ts from "typescript";

const ENTRY = "src/index.ts";
const ANY_MEANING = ts.SymbolFlags.Type | ts.SymbolFlags.Value | ts.SymbolFlags.Alias;

export const STORED = "test/interface/declarations.txt";

export function publicDeclarations() {
  const program = createProgram();
  const checker = program.getTypeChecker();
  const original = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const entry = checker.getSymbolAtLocation(program.getSourceFile(ENTRY));
  const exported = new Map(checker.getExportsOfModule(entry).map((one) => [original(one), one]));

  const blocks = [];
  const reached = new Set(exported.keys());
  for (const symbol of reached) {
    const file = symbol.declarations[0].getSourceFile();
    if (program.isSourceFileDefaultLibrary(file)) continue;
    if (program.isSourceFileFromExternalLibrary(file)) {
      const from = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.fileName)[1];
      // The platform's own types, such as AbortSignal, come from @types/node.
      if (from !== "@types/node") blocks.push(["", `import { ${symbol.name} } from "${from}";`]);
      continue;
    }
    const statements = declarationsOf(symbol.name, file, program);
    for (const name of statements.flatMap(namesIn)) {
      const found = checker.resolveName(name, file, ANY_MEANING, false);
      if (found) reached.add(original(found));
    }
    const prefix = exportPrefix(exported.get(symbol), symbol);
    blocks.push([symbol.name, statements.map((node) => prefix + print(node)).join("\n")]);
  }
  blocks.sort(([a, first], [b, second]) => compare(a, b) || compare(first, second));
  return blocks.map(([, text]) => `${text}\n`).join("\n");
}

function createProgram() {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
  const emit = { noEmit: false, declaration: true, emitDeclarationOnly: true, noCheck: true };
  return ts.createProgram([ENTRY], { ...options, ...emit });
}

/** What the compiler's declaration file says of a name. Overloads are several statements. */
function declarationsOf(name, file, program) {
  let text;
  program.emit(file, (_, emitted) => (text = emitted));
  const { statements } = ts.createSourceFile("emitted.d.ts", text, ts.ScriptTarget.Latest, true);
  const found = statements.filter(
    (node) => (node.declarationList?.declarations[0] ?? node).name?.text === name,
  );
  if (found.length === 0) throw new Error(`Found no declaration of ${name} in ${file.fileName}.`);
  return found.map(withPublicMembers);
}

function withPublicMembers(node) {
  if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return node;
  const isHidden = (member) =>
    ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private &&
    !ts.isConstructorDeclaration(member);
  const nameOf = (member) => member.name?.getText() ?? "";
  const members = node.members
    .filter((member) => !isHidden(member))
    .sort((a, b) => compare(nameOf(a), nameOf(b)));
  const { modifiers, name, typeParameters, heritageClauses } = node;
  const update = ts.isClassDeclaration(node)
    ? ts.factory.updateClassDeclaration
    : ts.factory.updateInterfaceDeclaration;
  return update(node, modifiers, name, typeParameters, heritageClauses, members);
}

/** The names of the types and values that a declaration refers to. */
function namesIn(node) {
  if (ts.isImportTypeNode(node)) throw new Error(`Import ${node.getText()} by name.`);
  const reference = ts.isExpressionWithTypeArguments(node)
    ? node.expression
    : (node.typeName ?? node.exprName);
  const names = reference ? [reference.getText().split(".")[0]] : [];
  ts.forEachChild(node, (child) => void names.push(...namesIn(child)));
  return names;
}

function exportPrefix(alias, symbol) {
  if (!alias) return "";
  const losesValue =
    symbol.flags & ts.SymbolFlags.Value && alias.declarations.some(ts.isTypeOnlyExportDeclaration);
  const renamed = alias.name === symbol.name ? "" : `(as ${alias.name}) `;
  return `export ${losesValue ? "(type only) " : ""}${renamed}`;
}

function print(node) {
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const file = ts.getOriginalNode(node).getSourceFile();
  return printer
    .printNode(ts.EmitHint.Unspecified, node, file)
    .replace(/^(export )?(declare )?/, "");
}

function compare(a, b) {
  return a < b ? -1 : Number(a > b);
}

/** The lines of `stored` that `current` lacks, each after the head of its declaration. */
export function lostLines(stored, current) {
  const linesOf = (text) =>
    text.split("\n\n").flatMap((block) => {
      const [head, ...body] = block.trim().split("\n");
      return [head, ...body.map((line) => `${head} ${line.trim()}`)];
    });
  const kept = new Set(linesOf(current));
  return linesOf(stored).filter((line) => !kept.has(line));
}
