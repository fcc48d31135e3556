// Finds which module or global a value comes from, by following variables to their declarations. The passes ask this
// instead of matching local names, so that renaming an import changes no result.
import type { NodePath, types as t } from '@babel/core';
import { importedName, isImportCall, keyOf, memberName, sourceOf, staticString } from '../nodes';
import { loadIn, valueOf } from './compiled-shapes';

export type Scope = NodePath['scope'];
export type Variable = NonNullable<ReturnType<Scope['getBinding']>>;

/**
 * For example, after `import { vi as v } from 'vitest'`, the origin of `v.fn().mock` is
 * `{ module: 'vitest', steps: ['vi', 'fn', CALL, 'mock'] }`.
 */
export interface Origin {
  /** Undefined for a global, whose name is then the first step. Empty for a module whose path is computed. */
  module: string | undefined;
  steps: string[];
  /** One of the variables that were followed is reassigned somewhere, so the origin is not certain. */
  mayChange?: boolean;
}

/** The step that stands for calling a value. */
export const CALL = '()';

const then = (origin: Origin | undefined, step = ''): Origin | undefined =>
  origin && { ...origin, steps: [...origin.steps, step] };

const moduleAt = (path: t.Node | undefined): Origin => ({ module: staticString(path) ?? '', steps: [] });

/** The origin of one variable in a destructuring pattern, given the origin of the value that is destructured. */
function partOf(whole: Origin | undefined, pattern: t.Node, name: string): Origin | undefined {
  if (pattern.type === 'Identifier') return pattern.name === name ? whole : undefined;
  if (pattern.type === 'AssignmentPattern') return partOf(whole, pattern.left, name);
  return (pattern.type === 'ObjectPattern' ? pattern.properties : [])
    .map((each) =>
      each.type === 'RestElement'
        ? partOf(whole, each.argument, name)
        : partOf(then(whole, keyOf(each)), each.value, name),
    )
    .find(Boolean);
}

function originOfVariable(variable: Variable, seen: Variable[]): Origin | undefined {
  const { node, parent, scope } = variable.path;
  // Another plugin has removed the declaration.
  if (!node) return undefined;
  if (parent.type === 'ImportDeclaration') {
    const name = importedName(node);
    return name === null ? moduleAt(parent.source) : then(moduleAt(parent.source), name);
  }
  if (node.type === 'TSImportEqualsDeclaration')
    return moduleAt((node.moduleReference as t.TSExternalModuleReference).expression);
  if (node.type !== 'VariableDeclarator' || !node.init || seen.includes(variable)) return undefined;
  const origin = partOf(originOf(node.init, scope, [...seen, variable]), node.id, variable.identifier.name);
  return origin && variable.constantViolations.length > 0 ? { ...origin, mayChange: true } : origin;
}

/** Undefined for a value that the file creates itself, such as a literal or a function. */
export function originOf(start: t.Node, scope: Scope, seen: Variable[] = []): Origin | undefined {
  const node = valueOf(start);
  if (isImportCall(node)) return moduleAt(sourceOf(node));
  switch (node.type) {
    case 'Identifier': {
      const variable = scope.getBinding(node.name);
      if (variable) return originOfVariable(variable, seen);
      return { module: undefined, steps: /^(globalThis|global|window)$/.test(node.name) ? [] : [node.name] };
    }
    case 'AwaitExpression':
      return originOf(node.argument, scope, seen);
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return then(originOf(node.object, scope, seen), memberName(node));
    case 'TaggedTemplateExpression':
      return then(originOf(node.tag, scope, seen), CALL);
    case 'CallExpression':
    case 'OptionalCallExpression':
    case 'NewExpression': {
      const compiled = loadIn(node);
      if (compiled) return moduleAt(compiled.call.arguments[0]);
      const callee = originOf(node.callee, scope, seen);
      return isRequire(callee) ? moduleAt(node.arguments[0]) : then(callee, CALL);
    }
    default:
      return undefined;
  }
}

export const isGlobal = (origin: Origin | undefined, name: RegExp): boolean =>
  origin !== undefined && origin.module === undefined && name.test(origin.steps.join('.'));

/** The host's own `require`, or one from `createRequire`. */
export const isRequire = (origin: Origin | undefined): boolean =>
  isGlobal(origin, /^require$/) || (origin?.steps.at(-2) === 'createRequire' && origin.steps.at(-1) === CALL);
