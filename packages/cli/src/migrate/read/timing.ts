// A runner makes a mock when its module first loads, and Liveseam makes it before the file's imports. That is known to
// mean the same in two cases. The mock is inert: it gives the same whenever it is made. Or its module loads in the
// file's quiet start, before anything has had an effect. Every other mock stays.
import { isAbsolute } from 'node:path';
import type { NodePath } from '@babel/core';
import { isWrapper, keyOf } from '@liveseam/babel-plugin/nodes';
import { leave } from '../conversion';
import type { Module } from '../project/locate';
import { outlineOfModule, resolveModule } from '../project/modules';
import { outlineOf } from '../project/outline';
import { nameOf } from '../project/surroundings';
import type { SourceFile } from './source-file';
import {
  type Binding,
  bindingOf,
  holdsModule,
  immediateParts,
  isFunctionValue,
  rootOf,
  statementOf,
} from './syntax';

export interface QuietStart {
  /** For each module that is sure to load before the first loud statement: the modules with effects that run before. */
  reached: Map<string, string[]>;
  /** All modules with effects that run before that statement. */
  effects: string[];
  /** The file's first statement that may have an effect. */
  loud: NodePath | undefined;
}

const INERT_NODES =
  /Literal$|^(Template|Directive|Class|Private|Variable|Return|Block|RestEl|ExpressionSt|Import|Export)|^(Object|Array)(Expression|Property|Pattern)$|^(Unary|Binary|Logical|Conditional|Await|Function|ArrowFunction)Expression$|^Function|^TS/;
const INERT_CONSTRUCTORS = /^(Promise|Symbol|Error|Map|Set)$/;
/** The runner's API, with which a factory makes its mock functions. */
const RUNNER = /^(jest|vi|vitest|mock)$/;

/**
 * Inert code is made of literals, functions, mock functions and constants. The caller answers for the `exempt` parts.
 */
export function isInert(code: NodePath, exempt: NodePath[] = []): boolean {
  const isExempt = (part: NodePath): boolean => exempt.some((each) => each === part || each.isAncestor(part));
  // What an object from outside holds may change, so only its identity is inert.
  const isOwn = (part: NodePath): boolean =>
    exempt.some((each) => each === part || each.isDescendant(part)) ||
    bindingOf(rootOf(part))?.path.isDescendant(code) === true;
  return immediateParts(code).every((part) => {
    if (isExempt(part) || isWrapper(part.node)) return true;
    if (part.isCallExpression() || part.isNewExpression())
      return INERT_CONSTRUCTORS.test(String(rootOf(part))) || isFunctionValue(part);
    if (part.isMemberExpression() || part.isSpreadElement()) return part.key === 'callee' || isOwn(part);
    if (part.isObjectPattern() && part.key === 'id') return isOwn(part.getSibling('init'));
    if (!part.isIdentifier()) return INERT_NODES.test(part.type);
    const [{ name }, variable] = [part.node, bindingOf(part)];
    if (!part.isReferencedIdentifier() || RUNNER.test(name)) return true;
    return variable
      ? variable.constant && !holdsModule(variable)
      : name === 'undefined' || INERT_CONSTRUCTORS.test(name);
  });
}

/** The variables of the file that Liveseam hoists with this code. What `vi.hoisted()` gives is there already. */
export function variablesHoistedWith(code: NodePath): Binding[] {
  const found = new Set<Binding>();
  function add(part: NodePath): void {
    const variable = part.isReferencedIdentifier() ? bindingOf(part) : undefined;
    if (!variable?.scope.path.isProgram() || found.has(variable) || RUNNER.test(variable.identifier.name))
      return;
    if (immediateParts(variable.path).some(({ node }) => keyOf(node) === 'hoisted')) return;
    found.add(variable);
    variable.path.traverse({ enter: add });
  }
  code.traverse({ enter: add });
  return [...found];
}

/** Follows the modules in the order in which they run. */
function followLoad(module: Module, replaced: Set<string>, start: QuietStart): void {
  if (start.reached.has(module.key)) return;
  start.reached.set(module.key, [...start.effects]);
  const outline = replaced.has(module.key) ? undefined : outlineOfModule(module);
  // In CommonJS, the effect may come before any of the file's `require` calls.
  if (outline?.hasEffects && !outline.isEsModule) start.effects.push(module.key);
  for (const { specifier, isEager } of outline?.loads ?? [])
    if (isEager) followLoad(resolveModule(specifier, module.key), replaced, start);
  if (outline?.hasEffects && outline.isEsModule) start.effects.push(module.key);
}

/** `hoisted` are the parts that run first under Liveseam too: the mocks, and the declarations that they need. */
export function readQuietStart(file: SourceFile, replaced: Set<string>, hoisted: NodePath[]): QuietStart {
  const eager = file.loads.filter((_, index) => outlineOf(file.path, file)!.loads[index]?.isEager);
  const exempt = [...hoisted, ...file.loads.map(({ path }) => path)];
  const loud = file.program.get('body').find((each) => !isInert(each, exempt));
  const imports = eager.filter(({ path }) => path.isStatement());
  const calls = eager.filter(
    ({ path }) => !path.isStatement() && !(loud && path.node.end! > loud.node.start!),
  );
  const start: QuietStart = { reached: new Map(), effects: [], loud };
  for (const { path, specifier } of [...imports, ...calls]) {
    const hasNoNames = statementOf(path) ?? (path.isImportDeclaration() && path.node.specifiers.length === 0);
    // Liveseam keeps `import 'dotenv/config'` ahead of the mocks only if it stands before the project's imports.
    if (hasNoNames && [...start.reached.keys()].some(isAbsolute) && !/^\.|css$/.test(specifier))
      start.effects.push(specifier);
    followLoad(resolveModule(specifier, file.path), replaced, start);
  }
  return start;
}

/**
 * For a mock that is not inert. Without a `module`, the old tool has made the mock at its call. `own` are the modules
 * that the mock loads itself, whose effects come first under both tools.
 */
export function checkStartIsQuiet(start: QuietStart, call: NodePath, module?: Module, own?: Module[]): void {
  const places = [call, ...variablesHoistedWith(call).map(({ path }) => path)];
  // Liveseam also hoists a statement above the call that sets what the factory reads.
  const isBelowLoud = start.loud && places.some(({ node }) => node.start! > start.loud!.node.start!);
  const effects = module ? start.reached.get(module.key) : start.effects;
  // It is an error if any import changes a variable of the environment that a hoisted factory has read.
  const readsEnvironment = places.some((each) => /\.env\b/.test(String(each)));
  const effect = readsEnvironment
    ? start.effects[0]
    : effects?.find((each) => !own?.some(({ key }) => key === each));
  const cause = isBelowLoud ? `line ${start.loud!.node.loc!.start.line}` : effect && nameOf(effect);
  if (cause) leave(`Liveseam would make it at another time, and it may depend on what ${cause} does`);
  if (!effects) leave('Liveseam would make it at once, and the file is not seen to load its module at once');
}

/** Whether the declarations that move up with the factory are inert too. Throws if more than they would move. */
export function hasInertVariables(call: NodePath): boolean {
  const variables = variablesHoistedWith(call);
  const used = new Set(variables.map(({ identifier }) => identifier.name));
  call.traverse({ Identifier: (part) => void (part.isReferencedIdentifier() && used.add(String(part))) });
  // Liveseam hoists `stub.mockReturnValue(1)` or `process.env.MODE = 'a'` with a factory that uses what it sets.
  const above = call
    .getStatementParent()!
    .getAllPrevSiblings()
    .filter((each) => each.isExpressionStatement());
  const name = above.map((each) => String(rootOf(each))).find((each) => used.has(each) && !RUNNER.test(each));
  if (name) leave(`a statement above it changes "${name}", and would move up with it`);
  return variables.every(({ kind, path }) => kind !== 'module' && isInert(path));
}
