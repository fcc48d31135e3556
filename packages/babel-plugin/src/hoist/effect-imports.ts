// An import with no names, such as `import 'dotenv/config'`, runs before the factories if it stands before the file's
// other imports of project code and leads to no mock. Only the host knows where an import leads, so this lists the
// candidates, and the runtime chooses among them. Each is also still imported in its usual place.
import type { NodePath } from '@babel/core';
import type { LeadingImport } from '../compilation';
import { expressionOf } from '../nodes';
import { loadIn } from '../read/compiled-shapes';
import { holdsHelpers } from '../read/specifiers';
import { runsTestCall, variablesOf } from './read-calls';
import type { Tracer } from './trace-needs';
import type { Unit } from './units';

const { isBuiltin } = process.getBuiltinModule('node:module');

export interface EffectImports {
  /** The file's imports, up to the last one that may run early. */
  loads: LeadingImport[];
  /** In CommonJS: the statements above that `require`, which are hoisted so that it does not overtake them. */
  above: Unit[];
}

export function hasNoNames(path: NodePath): boolean {
  const { node } = path;
  if (node.type === 'ImportDeclaration') return node.specifiers.length === 0 && node.importKind !== 'type';
  // esbuild compiles `import './a'` to `var import_a = require('./a')`, with a variable that nothing reads.
  const isUnread = node.type === 'VariableDeclaration' && variablesOf(path).every((each) => !each.referenced);
  const value = isUnread ? node.declarations[0]!.init : expressionOf(node);
  return !!value && loadIn(value)?.call === value;
}

/**
 * A relative or computed path is project code. An import that is used only as types does not count: it will be dropped.
 */
const isSurelyOfProject = ({ path, loads }: Unit): boolean =>
  loads.some((specifier) => specifier === '' || specifier.startsWith('.')) &&
  (!path.isImportDeclaration() ||
    variablesOf(path).some(({ referencePaths }) =>
      referencePaths.some((read) => !read.findParent((outer) => outer.isTSType())),
    ));

/** `units` are the file's statements without the mocks. `hasImports` is false in CommonJS. */
export function readEffectImports(units: Unit[], hasImports: boolean, tracer: Tracer): EffectImports {
  const loads: LeadingImport[] = [];
  const above: Unit[] = [];
  let found: EffectImports = { loads: [], above: [] };
  for (const unit of units) {
    const { path } = unit;
    if (hasImports ? !path.isImportDeclaration() : path.isEmptyStatement() || runsTestCall(path)) continue;
    const isForEffect = hasNoNames(path) && !unit.loads.includes('');
    if (!isForEffect && isSurelyOfProject(unit)) break;
    for (const specifier of unit.loads) if (!holdsHelpers(specifier)) loads.push({ specifier, isForEffect });
    if (isForEffect && loads.at(-1)?.isForEffect) found = { loads: [...loads], above: [...above] };
    if (isForEffect || hasImports) continue;
    // A statement that needs more than built-in modules cannot be hoisted along, because those modules may lead to a
    // mock.
    if (tracer.withNeeds([unit]).every((each) => each.loads.every(isBuiltin))) above.push(unit);
    else if (!(path as NodePath).isDeclaration()) break;
  }
  return found;
}
