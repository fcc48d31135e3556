// A bundle has no resolver and cannot load a module on request. So a file imports each module that it names to the
// API, and ahead of its mocks also their substitutes: the second path of `mock(path, other)`, and the file in
// `__mocks__` for `mock(path)`.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import type { types as t } from '@babel/core';
import {
  type Disk,
  findManualMock,
  followPath,
  idOfPath,
  MANUAL_MOCK,
  withForwardSlashes,
} from '@liveseam/protocol';
import { callRuntime, type Compilation, importerOf } from '../compilation';
import { identifier, literal, member, staticString } from '../nodes';
import { type ModuleTables, sourceFor } from '../read/read-module';
import type { ApiCalls } from '../read/recognise-api';

const disk: Disk = {
  isFile: (id) => existsSync(id) && statSync(id).isFile(),
  workingFolder: () => idOfPath(process.cwd(), path),
};

/** Before other plugins change the calls. */
export function noteMockArguments(compilation: Compilation, calls: ApiCalls): void {
  const mocks = [...calls].filter(([, { kind }]) => kind === 'mock');
  compilation.mockArguments = mocks.map(([call]) => call.arguments.map(staticString));
}

function manualMockPath(specifier: string, file: string): string | undefined {
  const importer = idOfPath(file, path);
  const id = specifier.startsWith('.') ? followPath(specifier, importer) : specifier;
  const found = findManualMock(id, specifier, importer, disk);
  return found && `./${withForwardSlashes(path.relative(path.dirname(file), found), path)}`;
}

function linkSubstitutes(compilation: Compilation, tables: ModuleTables, aliases: Map<string, string>): void {
  const file = compilation.file.opts.filename;
  for (const [mocked, ...rest] of compilation.mockArguments) {
    if (mocked === undefined) continue;
    const manual =
      file && rest.length === 0 ? manualMockPath(aliases.get(mocked) ?? mocked, file) : undefined;
    if (manual) aliases.set(MANUAL_MOCK + mocked, manual);
    const substitute = manual ?? rest[0];
    if (substitute === undefined) continue;
    const source = sourceFor(compilation, tables, aliases.get(substitute) ?? substitute);
    source.linked = source.eager = true;
  }
}

export function linkApiPaths(
  compilation: Compilation,
  tables: ModuleTables,
  aliases: Map<string, string>,
): void {
  for (const [named, { virtual }] of compilation.apiPaths) {
    if (virtual) continue;
    const source = sourceFor(compilation, tables, aliases.get(named) ?? named);
    source.linked = true;
    if (compilation.hoisting?.paths.includes(named)) source.eager = true;
    else source.step ??= compilation.hoisting?.lastStep;
  }
  linkSubstitutes(compilation, tables, aliases);
}

/** Without a wrapped `require`, each one that stands for an import must fill its link itself. */
export function linkConvertedRequires(compilation: Compilation, converted: t.Node[]): void {
  const calls: t.CallExpression[] = [];
  for (const each of converted) {
    compilation.t.traverseFast(each, (node) => {
      if (node.type === 'CallExpression' && compilation.t.isIdentifier(node.callee, identifier('require')))
        calls.push(node);
    });
  }
  for (const node of calls) {
    const specifier = literal(staticString(node.arguments[0]) ?? '');
    Object.assign(
      node,
      member(callRuntime(compilation, 'link', importerOf(compilation), specifier, { ...node }), 'exports'),
    );
  }
}
