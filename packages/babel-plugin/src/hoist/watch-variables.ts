// A hoisted condition runs before the statements above it. If one of those sets a variable of the environment that
// the condition reads, as `dotenv.config()` may, the mock would be made or left out for the wrong reason. So the
// runtime compares the variable where the condition reads it and where the condition was written.
import type { types as t } from '@babel/core';
import { callRuntime, type Compilation, generated, importerOf } from '../compilation';
import { array, call, declaration, declarator, literal, memberName, statement } from '../nodes';
import { originalLine } from '../original-position';
import type { Plan } from './plan-order';
import type { Unit, Use } from './units';

/** `LIVE` for `process.env.LIVE` and for `import.meta.env.LIVE`. */
function variableRead({ name, path, depth }: Use): string[] {
  const isEnvironment = /^(process|import\.meta)$/.test(name) && memberName(path.parent) === 'env';
  const variable = isEnvironment && depth === 0 ? memberName(path.parentPath!.parent) : undefined;
  return variable === undefined ? [] : [variable];
}

/** Adds to `lifted`, and to `written`, which holds the program's statements in their old order. */
export function watchVariables(
  compilation: Compilation,
  { forConditions, steps }: Plan,
  lifted: t.Statement[],
  written: t.Statement[],
): void {
  const setsVariables = ({ configures }: Unit): boolean =>
    configures.has('process') || configures.has('import.meta');
  const lastChange = Math.max(
    ...steps
      .flat()
      .filter(setsVariables)
      .map(({ index }) => index),
  );
  for (const { path, uses, index } of forConditions) {
    const names = uses.flatMap(variableRead);
    // A hoisted statement from further down would be taken for one from above.
    if (names.length === 0 || index <= lastChange || !lifted.includes(path.node)) continue;
    const compare = generated(compilation, `compare${index}`);
    const line = literal(originalLine(compilation.file, uses[0]!.path.node));
    const watch = callRuntime(
      compilation,
      'watchVariables',
      importerOf(compilation),
      line,
      array(names.map(literal)),
    );
    lifted.splice(lifted.indexOf(path.node), 0, declaration('var', [declarator(compare, watch)]));
    written.splice(written.indexOf(path.node), 0, statement(call({ ...compare })));
  }
}
