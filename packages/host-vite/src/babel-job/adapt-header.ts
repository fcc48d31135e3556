// Fits the Babel plugin's first statements to Vite.
import type { types as t } from '@babel/core';
import { identifier, keyOf, stringLiteral } from '@liveseam/babel-plugin/nodes';
import { SELF_SPECIFIER } from '@liveseam/protocol';
import { CONNECTION_URL, MENTIONS_SPECIFIER } from '../urls';

export interface HeaderOptions {
  /** A name that stands for the rest of the file's `FileInfo`, which is known only after Babel has run. */
  placeholder: string;
  /** In Node, Vite turns imports into statements that run one after another. */
  inModuleRunner: boolean;
  connects: boolean;
  mentionsPaths: boolean;
}

const isImport = (node: t.Statement): node is t.ImportDeclaration => node.type === 'ImportDeclaration';
const sourceIn = (node: t.Statement): string | undefined =>
  'source' in node ? node.source?.value : undefined;

function property(name: string, value: t.Expression, shorthand = false): t.ObjectProperty {
  return { type: 'ObjectProperty', key: identifier(name), value, computed: false, shorthand };
}

/** Just after the import of the runtime. */
function addImport(program: t.Program, source: string, specifiers: t.ImportDeclaration['specifiers']): void {
  program.body.splice(1, 0, { type: 'ImportDeclaration', specifiers, source: stringLiteral(source) });
}

function fileInfoIn(program: t.Program): t.ObjectExpression | undefined {
  const first = program.body[1];
  const init = first?.type === 'VariableDeclaration' ? first.declarations[0]?.init : undefined;
  const isEnter = init?.type === 'CallExpression' && keyOf(init.callee) === 'enter';
  return isEnter ? (init.arguments[0] as t.ObjectExpression) : undefined;
}

/** The runner takes a module that imports itself for a cycle, and lets importers have it half loaded. */
function useOwnExports(program: t.Program, info: t.ObjectExpression): void {
  program.body = program.body.filter((node) => sourceIn(node) !== SELF_SPECIFIER);
  const self = info.properties.find((each) => keyOf(each) === 'self') as t.ObjectProperty | undefined;
  if (self) self.value = identifier('__vite_ssr_exports__');
}

/** In a cycle, a function can need a namespace of ours as soon as the user's own import has run. */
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
  info.properties.push(property(options.placeholder, identifier(options.placeholder), true));
  if (options.inModuleRunner) {
    useOwnExports(program, info);
    keepImportsTogether(program);
  }
  if (options.mentionsPaths) {
    const local = identifier(
      `${(program.body[0] as t.ImportDeclaration).specifiers[0]!.local.name}_mentioned`,
    );
    info.properties.push(property('mentioned', local));
    addImport(program, MENTIONS_SPECIFIER, [{ type: 'ImportDefaultSpecifier', local }]);
  }
  if (options.connects) addImport(program, CONNECTION_URL, []);
}
