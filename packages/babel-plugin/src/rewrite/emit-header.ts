// The statements with which a compiled file introduces itself, its imports and its re-exports.
import path, { basename, relative } from 'node:path';
import type { types as t } from '@babel/core';
import { BUILD, type Format, idOfPath, SELF_SPECIFIER, withForwardSlashes } from '@liveseam/protocol';
import {
  callRuntime,
  type Compilation,
  fromRuntime,
  generated,
  importerOf,
  lookupOf,
  readyKeyOf,
} from '../compilation';
import {
  array,
  assign,
  awaited,
  call,
  declaration,
  declarator,
  identifier,
  importNamespace,
  literal,
  member,
  object,
  statement,
} from '../nodes';
import { type Binding, hasExports, type ModuleTables, type Source } from '../read/read-module';
import { runtimeSpecifier } from '../runtime-specifier';

export interface Header {
  format: Format;
  tables: ModuleTables;
  lookups: Map<string, Binding>;
  aliases: Map<string, string>;
  exportedNames: Map<string, string> | undefined;
}

function selfSpecifier({ target, file }: Compilation): string | undefined {
  if (target.importsItselfBy === 'our specifier') return SELF_SPECIFIER;
  return target.importsItselfBy && file.opts.filename ? `./${basename(file.opts.filename)}` : undefined;
}

function writtenName({ target, file }: Compilation): string | undefined {
  const { filename, cwd } = file.opts;
  if (target.knownBy === 'module system') return undefined;
  return target.knownBy === 'id'
    ? idOfPath(filename ?? '', path)
    : withForwardSlashes(relative(cwd ?? '', filename ?? ''), path);
}

const pairsIn = (table: Map<string, string>): t.Expression =>
  array([...table].map((pair) => array(pair.map(literal))));

/** Those that are only read, and then any that are called. */
function listsOf(members: Map<string, boolean>): t.Expression[] {
  const [read, called] = [false, true].map((isCalled) =>
    [...members.keys()].filter((key) => members.get(key) === isCalled),
  );
  return (called!.length > 0 ? [read!, called!] : [read!]).map((keys) => array(keys.map(literal)));
}

function fileInfo(
  compilation: Compilation,
  { format, aliases, exportedNames }: Header,
  self: t.Identifier | undefined,
): t.Expression {
  const { options, hoisting, mocksInPlace } = compilation;
  const name = writtenName(compilation);
  const inPlace = [...new Set(mocksInPlace.map(({ specifier }) => specifier ?? null))];
  const isNamed = name !== undefined;
  const meta: t.Expression = {
    type: 'MetaProperty',
    meta: identifier('import'),
    property: identifier('meta'),
  };
  return object({
    build: literal(BUILD),
    file: isNamed ? literal(name) : undefined,
    meta: format === 'module' && !isNamed ? meta : undefined,
    module: format === 'commonjs' && !isNamed ? identifier('module') : undefined,
    require: format === 'commonjs' && !isNamed ? identifier('require') : undefined,
    self: format === 'commonjs' && isNamed ? identifier('exports') : self,
    aliases: aliases.size > 0 ? pairsIn(aliases) : undefined,
    mockedInPlace: inPlace.length > 0 ? array(inPlace.map(literal)) : undefined,
    unusedMocks: hoisting && options.unusedMocks !== 'warn' ? literal(options.unusedMocks!) : undefined,
    autoRestore: options.autoRestore ? literal(true) : undefined,
    patchesAtLoad: compilation.patchesAtLoad ? literal(true) : undefined,
    internals: exportedNames && pairsIn(exportedNames),
  });
}

function declareReexports(
  compilation: Compilation,
  tables: ModuleTables,
  linkOf: (source?: Source) => t.Expression,
): t.Statement[] {
  const { reexports, stars, ownExports } = tables;
  if (reexports.size === 0 && stars.length === 0) return [];
  const named = [...reexports].map(([exported, { source, name }]) =>
    array([literal(exported), linkOf(source), literal(name)]),
  );
  // A module's own names hide those of its stars.
  const own = stars.length > 0 ? ownExports.map(literal) : [];
  const lists = [named, stars.map(linkOf), own].map(array);
  return [statement(callRuntime(compilation, 'reexport', importerOf(compilation), ...lists))];
}

export function emitHeader(compilation: Compilation, header: Header): void {
  const { format, tables, lookups } = header;
  const { node } = compilation.program;
  const importer = importerOf(compilation);
  const runtime = runtimeSpecifier(compilation.target, compilation.file.opts.filename ?? undefined, format);
  const linkOf = (source?: Source): t.Expression => source?.link ?? member(importer, 'self');
  const linked = [...tables.sources.values()].filter((source) => source.linked || source.step !== undefined);
  const isStatic = (source: Source): boolean =>
    format === 'module' && (source.step === undefined || !!source.eager);
  const staticName = ({ namespace, step }: Source): t.Identifier =>
    step === undefined ? namespace : identifier(`${namespace.name}_static`);

  const needsSelf = hasExports(tables) || header.exportedNames !== undefined;
  const selfSource = format === 'module' && needsSelf ? selfSpecifier(compilation) : undefined;
  const self = selfSource ? generated(compilation, 'self') : undefined;
  const { jestActuals } = compilation;

  function makeLookup({ source, name, members, copiedTo, isInternal }: Binding): t.Expression {
    if (isInternal) return callRuntime(compilation, 'internal', importer, literal(name));
    const link = linkOf(source);
    if (members) return callRuntime(compilation, 'member', link, literal(name), ...listsOf(members));
    if (!copiedTo) return callRuntime(compilation, 'lookup', link, literal(name));
    const names = array(copiedTo.names.map(literal));
    return callRuntime(compilation, 'copied', link, literal(name), names, literal(copiedTo.isCertain));
  }

  const variables = [
    ...(format === 'commonjs'
      ? [declarator(identifier(compilation.prefix), call(identifier('require'), literal(runtime)))]
      : []),
    declarator(importer, callRuntime(compilation, 'enter', fileInfo(compilation, header, self))),
    ...linked.map((source) => {
      const namespace = isStatic(source) ? [staticName(source)] : [];
      return declarator(
        source.link,
        callRuntime(compilation, 'link', importer, literal(source.specifier), ...namespace),
      );
    }),
    ...[...lookups].map(([local, binding]) => declarator(lookupOf(compilation, local), makeLookup(binding))),
    ...(compilation.usesReadyKey
      ? [declarator(readyKeyOf(compilation), fromRuntime(compilation, 'ready'))]
      : []),
    ...(jestActuals
      ? [
          declarator(
            generated(compilation, 'jest'),
            callRuntime(compilation, 'jest', importer, array(jestActuals.map(literal))),
          ),
        ]
      : []),
    ...[...compilation.temporaries].map((name) => declarator(identifier(name))),
  ];

  const first: t.Statement[] = [
    declaration('var', variables),
    ...declareReexports(compilation, tables, linkOf),
  ];
  const last: t.Statement[] = [];
  if (format === 'module') {
    first.unshift(importNamespace(identifier(compilation.prefix), runtime));
    for (const source of linked.filter(isStatic)) {
      const attributes = source.attributes.map((each) => compilation.t.cloneNode(each, true, true));
      const namespace = importNamespace(staticName(source), source.specifier, attributes);
      // At the end, so that the user's own statements still set the order of evaluation. Bun turns an import of
      // "bun" into a variable, which must be set before the links are made.
      if (source.specifier === 'bun') first.splice(1, 0, namespace);
      else last.push(namespace);
    }
    if (self) last.push(importNamespace(self, selfSource!));
    if (jestActuals?.length && !compilation.hoisting) {
      first.push(statement(awaited(call(member(generated(compilation, 'jest'), 'loadAhead')))));
    }
  } else if (!compilation.target.readsPaths) {
    const require = identifier('require');
    first.push(statement(assign(require, callRuntime(compilation, 'wrapRequire', importer, require))));
  }
  keepPragmasOnTop(compilation, first[0]!);
  node.body = [...first, ...node.body, ...last];
}

/** Later tools look for `@jsx` and `@flow` in a file's first comments. */
function keepPragmasOnTop({ file }: Compilation, first: t.Statement): void {
  // Babel prints a comment once, where it first meets it.
  first.leadingComments = file.ast.comments?.filter(({ value }) =>
    /^[\s*]*@(jsx|flow|ts-nocheck)/m.test(value),
  );
}
