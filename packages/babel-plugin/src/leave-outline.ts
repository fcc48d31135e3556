// Records what a file loads and mocks in Babel's metadata, where the hosts read it.
import type { Dependency, Outline } from '@liveseam/protocol';
import { type Compilation, finalPath } from './compilation';
import { nameOf } from './nodes';
import type { FileTables } from './read/read-file';
import type { Source } from './read/read-module';
import { isApiOrRunner, isRuntimeSpecifier } from './read/specifiers';

export function leaveOutline(compilation: Compilation, tables: FileTables): void {
  const format = tables.format ?? compilation.target.format ?? 'commonjs';
  const kind = format === 'module' ? 'import' : 'require';
  const imported = [...tables.sources.values()].filter((source) => !source.onlyTypes);
  const dependencyOn = ({ specifier, isReadAtLoad, attributes }: Source): Dependency => {
    const type = attributes.find(({ key }) => nameOf(key) === 'type')?.value.value;
    return { specifier, kind, eager: true, ...(isReadAtLoad && { isReadAtLoad }), ...(type && { type }) };
  };
  const all = [...imported.map(dependencyOn), ...compilation.dependencies.toReversed()];
  const { computedTypes, writtenAsImports } = compilation;
  const liveseam: Outline = {
    format,
    dependencies: all.filter(({ specifier }) => !isApiOrRunner(specifier) && !isRuntimeSpecifier(specifier)),
    computed: compilation.computed,
    ...(computedTypes.length > 0 && { computedTypes }),
    ...(writtenAsImports.length > 0 && { writtenAsImports }),
    hoisted: (compilation.hoisting?.paths ?? []).map((path) => finalPath(compilation, path)),
    ...(compilation.patchesAtLoad && { patchesAtLoad: true }),
    ...compilation.testCode,
    exportsAnything: tables.exportsAnything,
  };
  Object.assign(compilation.file.metadata, { liveseam, liveseamPaths: [...compilation.apiPaths] });
}
