// Tells in which format a file will run.
import type { Format } from '@liveseam/protocol';
import type { Target } from '../capabilities';
import type { Compilation } from '../compilation';
import { hasModuleSyntax } from '../nodes';
import type { References } from './find-references';
import { usesOfExports } from './read-commonjs-exports';

function exportsAsCommonJs(references: References, { format, mayRunAsScript }: Target): boolean {
  if (format === 'module' || usesOfExports(references).length === 0) return false;
  // A file that asks whether it is a module may run as a script, which has no `require` for the runtime.
  const asks = (name: string): boolean =>
    !!references.reads.get(name)?.some(({ parent }) => parent.type === 'UnaryExpression');
  return !mayRunAsScript || !(asks('module') || asks('exports'));
}

/** A test may want the names of a file that exports nothing. */
const onlyHasInternals = ({ topLevelNames = [], target }: Compilation): boolean =>
  topLevelNames.length > 0 && target.format !== 'module' && !target.mayRunAsScript;

/** Undefined for a file that shows no sign of being a module. */
export function formatOf(
  compilation: Compilation,
  references: References,
  requires: boolean,
): Format | undefined {
  const { program, target, jestActuals, hoisting } = compilation;
  if (hasModuleSyntax(program.node) || references.needsModule || jestActuals) return 'module';
  const isCommonJs = requires || exportsAsCommonJs(references, target) || onlyHasInternals(compilation);
  if (!isCommonJs && !hoisting && references.imports.length === 0) return undefined;
  const format = target.format ?? (isCommonJs ? 'commonjs' : undefined);
  // A declaration of its own would hide the host's from our first statement.
  const hidesHost = ['require', 'module'].some((name) => program.scope.getBinding(name)?.kind === 'hoisted');
  return format === 'commonjs' && hidesHost ? undefined : format;
}
