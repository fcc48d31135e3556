// Imports what the edits call, and takes out the other tool's imports that nothing uses any more.
import type { NodePath } from '@babel/core';
import { hasModuleSyntax, keyOf, nameOf } from '@liveseam/babel-plugin/nodes';
import { isInEsmPackage } from '../../init/project';
import { topOfCode } from '../../source/comments';
import { bracedIn } from '../../source/style';
import type { SourceFile } from '../read/source-file';
import { type Binding, receiverOf, statementOf } from '../read/syntax';
import type { Editor } from './editor';

/** The specifiers or properties by which the file has something from Liveseam already. */
function importedApi({ loads }: SourceFile): NodePath[] {
  const load = loads.find(
    ({ specifier, path }) => specifier === 'liveseam' && !path.getFunctionParent(),
  )?.path;
  if (load?.isImportDeclaration()) return load.get('specifiers').filter((each) => each.isImportSpecifier());
  const pattern = load && receiverOf(load);
  return pattern?.isObjectPattern()
    ? pattern.get('properties').filter((each) => each.isObjectProperty())
    : [];
}

const apiNameOf = ({ node }: NodePath): string | undefined =>
  node.type === 'ImportSpecifier' ? nameOf(node.imported) : keyOf(node);

/** `trial` has made the edits once, which shows the functions that they call. `freed` will be gone. */
export function chooseLocalNames(trial: Editor, freed: Binding[]): Map<string, string> {
  const { file } = trial;
  const names = new Map<string, string>();
  for (const name of trial.apiUses) {
    const known = importedApi(file).filter((each) => apiNameOf(each) === name);
    const own = known
      .flatMap((each) => Object.keys(each.getBindingIdentifiers()))
      .flatMap((each) => file.program.scope.getBinding(each) ?? []);
    // A variable of that name in any scope would shadow our import.
    const others = [...file.bindings].filter((each) => !own.includes(each) && !freed.includes(each));
    const isFree = (local: string): boolean =>
      !file.program.scope.hasGlobal(local) && !others.some(({ identifier }) => identifier.name === local);
    let local = own[0]?.identifier.name ?? name;
    if (!isFree(local))
      local = name === 'mock' ? 'mockModule' : `liveseam${name[0]!.toUpperCase()}${name.slice(1)}`;
    while (!isFree(local)) local += '_';
    names.set(name, local);
  }
  return names;
}

/** Gives the statement if all of it is to go. */
function removeDeclaration(editor: Editor, path: NodePath): NodePath | undefined {
  const parent = path.parentPath!;
  if (path.isStatement()) return path;
  const others = [...path.getAllPrevSiblings(), ...path.getAllNextSiblings()];
  if (others.every((each) => editor.isGone(each)))
    return removeDeclaration(editor, parent.isObjectPattern() ? parent.parentPath : parent);
  // The braces around a last named import stay, as in `import test, {} from`, unless they go with it.
  const isLastNamed =
    path.isImportSpecifier() && others.every((each) => !each.isImportSpecifier() || editor.isGone(each));
  if (isLastNamed)
    editor.replaceRange(
      others.find((each) => !each.isImportSpecifier())!.node.end!,
      editor.file.text.indexOf('}', path.node.end!) + 1,
      '',
    );
  else if (path.isImportDefaultSpecifier())
    editor.replaceRange(
      path.node.start!,
      editor.file.text.slice(path.node.end!).search(/[{*]/) + path.node.end!,
      '',
    );
  else editor.removeItem(path);
  return undefined;
}

function declarationOf({ path, identifier }: Binding): NodePath {
  let found = path;
  if (path.isVariableDeclarator())
    path
      .get('id')
      .traverse({ ObjectProperty: (each) => void (each.node.value === identifier && (found = each)) });
  return found;
}

/** Gives the variables that it has removed. */
export function removeUnused(editor: Editor, holders: Binding[]): Binding[] {
  return holders.toReversed().filter((binding) => {
    const { referencePaths, constantViolations } = binding;
    const assignments = constantViolations.map(statementOf);
    if (
      referencePaths.length === 0 ||
      !referencePaths.every((each) => editor.isGone(each)) ||
      assignments.includes(undefined)
    )
      return false;
    for (const statement of [...assignments, removeDeclaration(editor, declarationOf(binding))])
      if (statement) editor.removeStatement(statement);
    return true;
  });
}

function usesImports({ path, program, runnerGlobals }: SourceFile): boolean {
  if (/\.[cm]js$/.test(path)) return path.endsWith('.mjs');
  // In a script, TypeScript would take our names for globals. Vitest runs a file as an ES module.
  const isVitests = runnerGlobals.some(
    ({ node, parent }) => node.name !== 'jest' && keyOf(parent) === 'mock',
  );
  return hasModuleSyntax(program.node) || isInEsmPackage(path) || /\.m?tsx?$/.test(path) || isVitests;
}

export function importApi(editor: Editor, localNames: Map<string, string>): void {
  const { file, style } = editor;
  const known = importedApi(file);
  const isKnown = (local: string): boolean => known.some((each) => local in each.getBindingIdentifiers());
  const isImport = known[0] ? known[0].isImportSpecifier() : usesImports(file);
  const names = [...localNames]
    .filter(([, local]) => !isKnown(local))
    .map(([name, local]) => (name === local ? name : `${name}${isImport ? ' as' : ':'} ${local}`))
    .sort()
    .join(', ');
  if (!names) return;
  const last = known.at(-1);
  if (last) return editor.wrap(last, '', `,${editor.separatorFor(last)}${names}`);
  const from = editor.quoted('liveseam');
  const statement = isImport
    ? `import ${bracedIn(style, names)} from ${from}`
    : `const ${bracedIn(style, names)} = require(${from})`;
  editor.text.prependLeft(
    topOfCode(file.text, file.program.node.body[0]!),
    statement + style.semicolon + style.newline,
  );
}
