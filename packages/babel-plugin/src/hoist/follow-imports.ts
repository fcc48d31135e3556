// Another plugin may put a variable on top that reads an import, as next/babel does with
// `var __jsx = React.createElement`. If that import waits for the mocks, so must the variable.
import type { types as t } from '@babel/core';
import { append } from '../collections';
import type { Compilation } from '../compilation';
import type { ModuleTables } from '../read/read-module';
import { markedStep } from './defer-imports';
import { setBody } from './split-statements';

export function followImports(compilation: Compilation, { bindings }: ModuleTables): void {
  if (!compilation.hoisting) return;
  const { body } = compilation.program.node;
  const firstMarker = body.findIndex((node) => markedStep(compilation, node) !== undefined);
  const waiting = new Map<number | undefined, t.Statement[]>();
  for (const node of body.slice(0, Math.max(firstMarker, 0))) {
    if (node.type !== 'VariableDeclaration') continue;
    let step = -1;
    compilation.t.traverseFast(node, (inner) => {
      if (inner.type === 'Identifier') step = Math.max(step, bindings.get(inner.name)?.source?.step ?? -1);
    });
    if (step >= 0) append(waiting, step, node);
  }
  if (waiting.size === 0) return;
  const moved = new Set([...waiting.values()].flat());
  const withFollowers = (node: t.Statement): t.Statement[] =>
    moved.has(node) ? [] : [node, ...(waiting.get(markedStep(compilation, node)) ?? [])];
  setBody(compilation.program, body.flatMap(withFollowers));
}
