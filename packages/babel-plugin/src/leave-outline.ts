// Leaves what the hosts need to know of a file in Babel's metadata.
import { type Dependency, type Format, isOurs, type Outline } from '@liveseam/protocol';
import type { Compilation } from './compilation';
import { nameOf } from './nodes';
import type { ModuleTables, Source } from './read/read-module';
import { isRunner } from './read/test-runners';
import { isRuntimeSpecifier } from './runtime-specifier';

interface Found {
  tables: ModuleTables;
  exportsAnything: boolean;
  aliases: Map<string, string>;
}

export function leaveOutline(
  compilation: Compilation,
  format: Format,
  { tables, exportsAnything, aliases }: Found,
): void {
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
    dependencies: all.filter(
      ({ specifier }) => !isOurs(specifier) && !isRunner(specifier) && !isRuntimeSpecifier(specifier),
    ),
    computed: compilation.computed,
    ...(computedTypes.length > 0 && { computedTypes }),
    ...(writtenAsImports.length > 0 && { writtenAsImports }),
    hoisted: (compilation.hoisting?.paths ?? []).map((path) => aliases.get(path) ?? path),
    ...(compilation.patchesAtLoad && { patchesAtLoad: true }),
    exportsAnything,
  };
  Object.assign(compilation.file.metadata, { liveseam, liveseamPaths: [...compilation.apiPaths] });
}
