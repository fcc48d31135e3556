// An import with no names, such as `import 'dotenv/config'`, runs before the factories if it stands before the file's
// other imports of project code and leads to no mock. Only the host can tell a package from an alias, and where an
// import leads, so the runtime gets the candidates and chooses. Each is also still loaded in its usual place.
import type { NodePath, types as t } from '@babel/core';
import type { LeadingImport } from '../compilation';
import { holdsHelpers, loadIn } from '../read/compiled-shapes';
import { runsCheck, variablesOf } from './read-calls';
import type { Tracer } from './trace-needs';
import type { Unit } from './units';

const { isBuiltin } = process.getBuiltinModule('node:module');

export interface EffectImports {
  /** The file's loads, up to the last one that may go first. */
  loads: LeadingImport[];
  /** In CommonJS: the statements above that one, which it must not overtake. */
  above: Unit[];
}

export function hasNoNames(path: NodePath): boolean {
  const { node } = path;
  if (node.type === 'ImportDeclaration') return node.specifiers.length === 0 && node.importKind !== 'type';
  // esbuild gives such an import a variable, which nothing reads.
  const isUnread = node.type === 'VariableDeclaration' && variablesOf(path).every((each) => !each.referenced);
  const value = isUnread ? node.declarations[0]!.init : (node as t.ExpressionStatement).expression;
  return !!value && loadIn(value)?.call === value;
}

/** An import of which only types are used does not count, since a compiler will drop it. */
const isSurelyOfProject = ({ path, loads }: Unit): boolean =>
  loads.some((specifier) => specifier === '' || specifier.startsWith('.')) &&
  (!path.isImportDeclaration() ||
    variablesOf(path).some(({ referencePaths }) =>
      referencePaths.some((read) => !read.findParent((outer) => outer.isTSType())),
    ));

/** `units` leaves out the mocks. */
export function readEffectImports(units: Unit[], hasImports: boolean, { trace }: Tracer): EffectImports {
  const loads: LeadingImport[] = [];
  const above: Unit[] = [];
  let found: EffectImports = { loads: [], above: [] };
  for (const unit of units) {
    const { path } = unit;
    if (hasImports ? !path.isImportDeclaration() : path.isEmptyStatement() || runsCheck(path)) continue;
    const isForEffect = hasNoNames(path) && !unit.loads.includes('');
    if (!isForEffect && isSurelyOfProject(unit)) break;
    for (const specifier of unit.loads) if (!holdsHelpers(specifier)) loads.push({ specifier, isForEffect });
    if (isForEffect && loads.at(-1)?.isForEffect) found = { loads: [...loads], above: [...above] };
    if (isForEffect || hasImports) continue;
    // What needs a package cannot come along, because that package may lead to a mock.
    if ([unit, ...trace([unit], 'possible').keys()].every((each) => each.loads.every(isBuiltin)))
      above.push(unit);
    else if (!(path as NodePath<t.Node>).isDeclaration()) break;
  }
  return found;
}
