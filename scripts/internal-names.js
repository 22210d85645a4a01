// The property names that the build for browsers may shorten. A minifier must leave them all alone,
// and they are a tenth of the download.
import ts from "typescript";

/** This file declares the platform's WebAssembly for itself. */
const FOREIGN = "src/ldl/instance.ts";

function load(entry) {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
  const program = ts.createProgram([entry, "src/api/platform-browser.ts"], options);
  const isOurs = (node) => {
    const file = node.getSourceFile();
    return !file.isDeclarationFile && !file.fileName.endsWith(FOREIGN);
  };
  return { program, checker: program.getTypeChecker(), isOurs };
}

function walk(node, visit) {
  visit(node);
  ts.forEachChild(node, (child) => walk(child, visit));
}

/** Every name in the declarations that the entry exports, and in those that they mention, but for bodies and private members. */
function publicNames(entry, { program, checker, isOurs }) {
  const names = new Set();
  const symbols = new Set(
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))),
  );
  function read(node) {
    if (ts.isBlock(node) || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) return;
    if (ts.isIdentifier(node)) names.add(node.text);
    if (ts.isTypeReferenceNode(node)) symbols.add(checker.getSymbolAtLocation(node.typeName));
    if (ts.isExpressionWithTypeArguments(node))
      symbols.add(checker.getSymbolAtLocation(node.expression));
    ts.forEachChild(node, read);
  }
  for (const symbol of symbols) {
    const own = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    own.declarations?.filter(isOurs).forEach(read);
  }
  return names;
}

/** The type in which a property's name is looked up, if the node is a use of one. */
function ownerOf(node, checker) {
  if (ts.isPropertyAccessExpression(node)) return checker.getTypeAtLocation(node.expression);
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
    return checker.getTypeAtLocation(node.parent);
  return ts.isObjectLiteralElement(node) && ts.isObjectLiteralExpression(node.parent)
    ? checker.getContextualType(node.parent)
    : undefined;
}

/** Names of one letter go furthest if each class uses them all again. `classes` has the members of each. */
function shareLetters(classes, isTaken) {
  const letters = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$"].filter(
    (letter) => !isTaken(letter),
  );
  const short = new Map();
  for (const name of new Set(classes.flat())) {
    const rivals = classes.filter((members) => members.includes(name)).flat();
    const letter = letters.find((one) => !rivals.some((rival) => short.get(rival) === one));
    if (letter) short.set(name, letter);
  }
  return Object.fromEntries(short);
}

/**
 * esbuild's options for the members of classes and interfaces, and the options' fields, that neither
 * users nor the platform see, and no string spells.
 */
export function internalNames(entry = "src/index.ts") {
  const source = load(entry);
  const { program, checker, isOurs } = source;
  const kept = publicNames(entry, source).add("then").add("to2DArray").add("constructor");
  const members = new Set();
  const outsideClasses = new Set();
  const classes = [];
  for (const file of program.getSourceFiles().filter((file) => !file.isDeclarationFile)) {
    walk(file, (node) => {
      if (ts.isStringLiteralLike(node)) kept.add(node.text);
      if (ts.isClassDeclaration(node))
        classes.push(
          checker
            .getTypeAtLocation(node)
            .getProperties()
            .map(({ name }) => name),
        );
      const name = (node.propertyName ?? node.name)?.text;
      if (name === undefined) return;
      const isMember =
        ts.isClassElement(node) || ts.isParameterPropertyDeclaration(node, node.parent);
      const isOption =
        ts.isPropertyAssignment(node) && node.parent.parent.expression?.text === "readBy";
      if (isMember || isOption || ts.isTypeElement(node)) (isOurs(node) ? members : kept).add(name);
      if (!isMember && (ts.isTypeElement(node) || ts.isObjectLiteralElement(node)))
        outsideClasses.add(name);
      const owner = ownerOf(node, checker);
      const property =
        owner && checker.getApparentType(owner.getNonNullableType()).getProperty(name);
      if (property?.declarations?.some((declaration) => !isOurs(declaration))) kept.add(name);
    });
  }
  const isInternal = (name) => members.has(name) && !kept.has(name);
  return {
    mangleProps: new RegExp(`^(${[...members].filter(isInternal).join("|")})$`),
    mangleCache: shareLetters(
      classes.map((names) => names.filter((name) => isInternal(name) && !outsideClasses.has(name))),
      (letter) => !isInternal(letter) && (kept.has(letter) || outsideClasses.has(letter)),
    ),
  };
}
