// Adapts the header that the Babel plugin puts on a file, the import of the runtime and the call of `enter`, to Vite.
import type { types as t } from '@babel/core';
import { identifier, keyOf, property, stringLiteral } from '@liveseam/babel-plugin/nodes';
import { SELF_SPECIFIER } from '@liveseam/protocol';
import { NAMED_PATHS_SPECIFIER, ownUrl } from '../ids';
import { PLACEHOLDER } from '../records';

interface HeaderOptions {
  /** In Node, Vite's module runner turns imports into statements that run one after another. */
  inModuleRunner: boolean;
  /** The file imports the module that connects the runtime to Vitest and to Vite's server. */
  connects: boolean;
  /** The file imports a generated module that says where the paths in its text lead. */
  namesPaths: boolean;
}

const isImport = (node: t.Statement): node is t.ImportDeclaration => node.type === 'ImportDeclaration';
const sourceIn = (node: t.Statement): string | undefined =>
  'source' in node ? node.source?.value : undefined;

/** Adds an import just after that of the runtime. */
function addImport(program: t.Program, source: string, specifiers: t.ImportDeclaration['specifiers']): void {
  program.body.splice(1, 0, { type: 'ImportDeclaration', specifiers, source: stringLiteral(source) });
}

/** The object that the header passes to `enter`. Undefined if the plugin has left the file alone. */
function fileInfoIn(program: t.Program): t.ObjectExpression | undefined {
  const first = program.body[1];
  const init = first?.type === 'VariableDeclaration' ? first.declarations[0]?.init : undefined;
  const isEnter = init?.type === 'CallExpression' && keyOf(init.callee) === 'enter';
  return isEnter ? (init.arguments[0] as t.ObjectExpression) : undefined;
}

/**
 * The module runner takes a module that imports itself for a cycle, and hands it to its importers half loaded. So the
 * module gets its own namespace from `__vite_ssr_exports__`, a private variable of the runner.
 */
function useOwnExports(program: t.Program, info: t.ObjectExpression): void {
  program.body = program.body.filter((node) => sourceIn(node) !== SELF_SPECIFIER);
  const self = info.properties.find((each) => keyOf(each) === 'self') as t.ObjectProperty | undefined;
  if (self) self.value = identifier('__vite_ssr_exports__');
}

/**
 * Moves each import that the plugin has added to just after the user's import of the same module. In a cycle, one of
 * the file's functions can be called between two imports, and it may already need the added one.
 */
function keepImportsTogether(program: t.Program): void {
  const groups = new Map<unknown, t.Statement[]>();
  for (const node of program.body) {
    const source = sourceIn(node);
    const group = source !== undefined && isImport(node) && !node.loc ? groups.get(source) : undefined;
    if (group) group.push(node);
    else groups.set(source === undefined || groups.has(source) ? node : source, [node]);
  }
  program.body = [...groups.values()].flat();
}

export function adaptHeader(program: t.Program, options: HeaderOptions): void {
  const info = fileInfoIn(program);
  if (!info) return;
  // Without the file's path, the output can be cached for a checkout in any place.
  info.properties = info.properties.filter((each) => keyOf(each) !== 'file');
  info.properties.push({ type: 'SpreadElement', argument: identifier(PLACEHOLDER) });
  if (options.inModuleRunner) {
    useOwnExports(program, info);
    keepImportsTogether(program);
  }
  if (options.namesPaths) {
    const runtime = (program.body[0] as t.ImportDeclaration).specifiers[0]!.local;
    const local = identifier(`${runtime.name}_graphData`);
    info.properties.push(property('graphData', local));
    addImport(program, NAMED_PATHS_SPECIFIER, [{ type: 'ImportDefaultSpecifier', local }]);
  }
  if (options.connects) addImport(program, ownUrl('connection'), []);
}
