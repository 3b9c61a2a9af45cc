import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const dist = fileURLToPath(new URL('../../dist', import.meta.url));
const entries = ['index', 'functions'].map((name) => `${dist}/src/${name}.d.ts`);

/** Only our own declarations are read, which is many times faster than with their libraries. */
function ownProgram() {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const host = ts.createCompilerHost(options);
  const fileExists = (path: string) => !path.includes('node_modules') && ts.sys.fileExists(path);
  return ts.createProgram(entries, options, { ...host, fileExists });
}

/** The exports, and the members of every class and interface that their types lead to. */
function publicNames(program: ts.Program) {
  const checker = program.getTypeChecker();
  const target = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exported = entries.flatMap((entry) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
      .map(target),
  );
  const [names, reached] = [new Set(exported), new Set(exported)];

  function visit(node: ts.Node) {
    const isMember = ts.isClassElement(node) || ts.isTypeElement(node);
    if (
      isMember &&
      ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier
    )
      return;
    const isInline =
      isMember &&
      ts.isTypeLiteralNode(node.parent) &&
      !ts.isVariableDeclaration(node.parent.parent);
    if (isMember && !isInline && node.name && ts.isIdentifier(node.name)) {
      names.add(checker.getSymbolAtLocation(node.name));
    }
    const reference = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node) && node.expression;
    const symbol = reference && checker.getSymbolAtLocation(reference);
    if (symbol) reached.add(target(symbol));
    ts.forEachChild(node, visit);
  }
  for (const symbol of reached) symbol.declarations?.forEach(visit);
  return [...names].map((symbol) => ({
    name: `${relative(dist, symbol.declarations[0].getSourceFile().fileName)}: ${symbol.name}`,
    comment: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
  }));
}

test('every public name has a doc comment', () => {
  const names = publicNames(ownProgram());
  expect(names.map(({ name }) => name)).toContain('src/io/writer.d.ts: parquet');
  expect(names.filter(({ comment }) => comment === '').map(({ name }) => name)).toEqual([]);
});
