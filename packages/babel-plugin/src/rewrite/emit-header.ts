// Writes the header: the statements at the top of a compiled file that register it with the runtime, and make its
// links, lookups and re-exports.
//
//   import * as _ls from 'liveseam/runtime';
//   var _ls_file = _ls.enter({ … }), _ls_1 = _ls.link(_ls_file, './db.js', _ls_ns1),
//       _ls$query = _ls.lookup(_ls_1, 'query');
import { existsSync } from 'node:fs';
import path, { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { types as t } from '@babel/core';
import {
  BUILD,
  type Format,
  idOfPath,
  remember,
  SELF_SPECIFIER,
  withForwardSlashes,
} from '@liveseam/protocol';
import {
  callForFile,
  callRuntime,
  type Compilation,
  fromRuntime,
  generated,
  importerOf,
  loadJestActuals,
  readyKeyOf,
} from '../compilation';
import {
  assign,
  call,
  declaration,
  declarator,
  identifier,
  importMeta,
  importNamespace,
  object,
  statement,
} from '../nodes';
import type { FileTables } from '../read/read-file';
import { hasExports, type Source } from '../read/read-module';
import { linkOf } from './rewrite-bindings';

const installedAbove = new Map<string, boolean>();

function isInstalledAbove(folder: string): boolean {
  const isHere = (): boolean => existsSync(join(folder, 'node_modules', 'liveseam'));
  const isTop = dirname(folder) === folder;
  return remember(installedAbove, folder, () => isHere() || (!isTop && isInstalledAbove(dirname(folder))));
}

/** `liveseam` may not resolve from the real folder of a linked workspace package. Such a file gets a path instead. */
function runtimeSpecifier({ target, file: { opts } }: Compilation, format: Format): string {
  const { resolvesRuntimeIn, runtimeBy } = target;
  const file = opts.filename;
  if (resolvesRuntimeIn.includes(format) || !file || !existsSync(file) || isInstalledAbove(dirname(file)))
    return 'liveseam/runtime';
  const extension = runtimeBy === 'browser path' ? 'browser.mjs' : format === 'module' ? 'mjs' : 'js';
  const runtime = join(__dirname, `liveseam-runtime.${extension}`);
  if (runtimeBy === 'url' && format === 'module') return pathToFileURL(runtime).href;
  // On Windows, `relative` returns an absolute path if the two are on different drives.
  const route = relative(dirname(file), runtime);
  return isAbsolute(route) ? route : `./${withForwardSlashes(route, path)}`;
}

function selfSpecifier({ target, file }: Compilation): string | undefined {
  if (target.importsItselfBy === 'our specifier') return SELF_SPECIFIER;
  return target.importsItselfBy && file.opts.filename ? `./${basename(file.opts.filename)}` : undefined;
}

/** The name to write into the file, for hosts that cannot identify it by `module` or `import.meta`. */
function writtenName({ target, file }: Compilation): string | undefined {
  const { filename, cwd } = file.opts;
  if (target.knownBy === 'module system') return undefined;
  return target.knownBy === 'id'
    ? idOfPath(filename ?? '', path)
    : withForwardSlashes(relative(cwd ?? '', filename ?? ''), path);
}

/** The `FileInfo` that the file passes to `enter`. `self` holds an ES module's own namespace. */
function fileInfo(compilation: Compilation, tables: FileTables, self?: t.Identifier): t.Expression {
  const { options, hoisting, mocksInPlace, aliases } = compilation;
  const file = writtenName(compilation);
  const inPlace = [...new Set(mocksInPlace.map(({ specifier }) => specifier ?? null))];
  const isNative = tables.format === 'module';
  const fromHost = isNative
    ? { meta: importMeta() }
    : { module: identifier('module'), require: identifier('require') };
  return object({
    build: BUILD,
    ...(file === undefined ? fromHost : { file }),
    self: !isNative && file !== undefined ? identifier('exports') : self,
    aliases: aliases.size > 0 ? [...aliases] : undefined,
    mockedInPlace: inPlace.length > 0 ? inPlace : undefined,
    unusedMocks: hoisting && options.unusedMocks !== 'warn' ? options.unusedMocks : undefined,
    autoRestore: options.autoRestore || undefined,
    internals: tables.exportedNames && [...tables.exportedNames],
  });
}

function declareReexports(
  compilation: Compilation,
  { reexports, stars, ownExports }: FileTables,
): t.Statement[] {
  if (reexports.size === 0 && stars.length === 0) return [];
  const named = [...reexports].map(([exported, { source, name }]) => [
    exported,
    linkOf(compilation, source),
    name,
  ]);
  const links = stars.map(({ link }) => link);
  // The runtime needs the module's own names only because they shadow those of an `export *`.
  return [statement(callForFile(compilation, 'reexport', named, links, stars.length > 0 ? ownExports : []))];
}

export function emitHeader(compilation: Compilation, tables: FileTables): void {
  const { program, target, file, prefix, jestActuals } = compilation;
  const isNative = tables.format === 'module';
  const runtime = runtimeSpecifier(compilation, tables.format!);
  // These go before and after the user's statements. Our imports go last, so that the user's still decide the order
  // in which modules are evaluated.
  const first: t.Statement[] = isNative ? [importNamespace(identifier(prefix), runtime)] : [];
  const last: t.Statement[] = [];

  function declareLink(source: Source): t.VariableDeclarator {
    const { link, specifier, namespace, step } = source;
    if (!isNative || (step !== undefined && !source.isLinkedEarly))
      return declarator(link, callForFile(compilation, 'link', specifier));
    const local = step === undefined ? namespace : identifier(`${namespace.name}_static`);
    const attributes = source.attributes.map((each) => compilation.t.cloneNode(each, true, true));
    // Bun turns an import of "bun" into a variable, which must be set before the links are made.
    (specifier === 'bun' ? first : last).push({ ...importNamespace(local, specifier), attributes });
    return declarator(link, callForFile(compilation, 'link', specifier, local));
  }
  const links = [...tables.sources.values()]
    .filter((each) => each.linked || each.step !== undefined)
    .map(declareLink);

  const needsSelf = isNative && (hasExports(tables) || tables.exportedNames !== undefined);
  const selfSource = needsSelf ? selfSpecifier(compilation) : undefined;
  const self = selfSource ? generated(compilation, 'self') : undefined;
  if (self) last.push(importNamespace(self, selfSource!));

  const require = identifier('require');
  const variables = [
    ...(isNative ? [] : [declarator(identifier(prefix), call({ ...require }, runtime))]),
    declarator(
      importerOf(compilation),
      callRuntime(compilation, 'enter', fileInfo(compilation, tables, self)),
    ),
    ...links,
    ...compilation.lookups,
  ];
  if (compilation.usesReadyKey)
    variables.push(declarator(readyKeyOf(compilation), fromRuntime(compilation, 'ready')));
  if (jestActuals)
    variables.push(declarator(generated(compilation, 'jest'), callForFile(compilation, 'jest', jestActuals)));
  for (const name of compilation.temporaries) variables.push(declarator(identifier(name)));

  first.push(declaration('var', variables), ...declareReexports(compilation, tables));
  if (isNative && jestActuals?.length && !compilation.hoisting) first.push(loadJestActuals(compilation));
  if (!isNative && !target.readsPaths)
    first.push(statement(assign(require, callForFile(compilation, 'wrapRequire', require))));

  // Later tools look for pragmas such as `@jsx` in a file's first comments, so these move to our first statement.
  // Babel prints each comment only once.
  first[0]!.leadingComments = file.ast.comments?.filter(({ value }) =>
    /^[\s*]*@(jsx|flow|ts-nocheck)/m.test(value),
  );
  program.node.body = [...first, ...program.node.body, ...last];
}
