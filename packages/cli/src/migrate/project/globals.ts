// The globals and environment variables that code reads.
import type { types as t } from '@babel/core';
import { keyOf, unwrap } from '@liveseam/babel-plugin/nodes';
import { loadBabel } from '../../source/babel';

const GLOBAL_OBJECT = /^(global|globalThis|window|self)$/;

/** `X` in `globalThis.X`, `process.env.X` and `import.meta.env.X`. */
export function globalReadBy(node: t.Node): string | undefined {
  if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return undefined;
  const holder = unwrap(node.object);
  const isGlobal = holder.type === 'Identifier' ? GLOBAL_OBJECT.test(holder.name) : keyOf(holder) === 'env';
  return isGlobal ? keyOf(node) : undefined;
}

/** Outside every function. A bare name counts if it starts a member access, whether or not the file declares it. */
export function globalsReadAtLoad(program: t.Program): string[] {
  const { VISITOR_KEYS, isFunction } = loadBabel().types;
  const names = new Set<string | undefined>();
  const nodes: t.Node[] = [program];
  for (const node of nodes) {
    names.add(globalReadBy(node));
    if (node.type === 'MemberExpression' && node.object.type === 'Identifier') names.add(node.object.name);
    const children = (VISITOR_KEYS[node.type] ?? []).flatMap(
      (key) => (node as unknown as Record<string, t.Node | t.Node[] | null>)[key] ?? [],
    );
    for (const child of children) if (child && !isFunction(child)) nodes.push(child);
  }
  return [...names].filter((name) => name !== undefined);
}
