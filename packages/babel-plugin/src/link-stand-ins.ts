// A bundle cannot load a module on request, so a file imports, ahead of its mocks, the modules that stand
// in for others: the second path of `mock(path, other)`, and the file in `__mocks__` for `mock(path)`.
import { dirname, relative, resolve, sep } from 'node:path';
import type { types as t } from '@babel/core';
import { manualMockOf } from '../../runtime/src/hosts/files';
import { MANUAL_MOCK } from '../../runtime/src/mark';
import { staticString } from './build';
import type { Compilation } from './compilation';
import { type ModuleTables, sourceFor } from './read-module';

const mockArguments = new WeakMap<Compilation, (string | undefined)[][]>();

/** Before other plugins change the calls. */
export function noteStandIns(compilation: Compilation, calls: Map<t.CallExpression, string>): void {
  const mocks = [...calls].filter(([, name]) => name === 'mock');
  mockArguments.set(
    compilation,
    mocks.map(([call]) => call.arguments.map(staticString)),
  );
}

function manualMockPath(specifier: string, file: string): string | undefined {
  const id = specifier.startsWith('.') ? resolve(dirname(file), specifier) : specifier;
  const found = manualMockOf(id, specifier, { file });
  return found && `./${relative(dirname(file), found).split(sep).join('/')}`;
}

export function linkStandIns(
  compilation: Compilation,
  tables: ModuleTables,
  aliases: Map<string, string>,
): void {
  const file = compilation.file.opts.filename;
  for (const [path, ...rest] of mockArguments.get(compilation) ?? []) {
    if (path === undefined) continue;
    const manual = file && rest.length === 0 ? manualMockPath(aliases.get(path) ?? path, file) : undefined;
    if (manual) aliases.set(MANUAL_MOCK + path, manual);
    const standIn = manual ?? rest[0];
    if (standIn === undefined) continue;
    Object.assign(sourceFor(compilation, tables, aliases.get(standIn) ?? standIn), {
      linked: true,
      eager: true,
    });
  }
}
