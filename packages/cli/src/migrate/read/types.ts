// A converted file must still pass its type check, which under ts-jest is part of the test.
import type { NodePath, types as t } from '@babel/core';
import { hasModuleSyntax } from '@liveseam/babel-plugin/nodes';
import type { Conversion } from '../conversion';
import type { SourceFile } from './source-file';

/** Says why the call must stay, if its new form could break the types. */
export function reasonFromTypes({ program }: SourceFile, { path, edit }: Conversion): string | undefined {
  const declaresGlobals = program.node.body.some((each) => 'declare' in each && each.declare);
  if (declaresGlobals && !hasModuleSyntax(program.node))
    return 'an import would make the file a module, and what it declares would no longer be global. Use "declare global"';
  const expectsError = ({ node }: NodePath): boolean =>
    ((program.parent as t.File).comments ?? []).some(
      ({ value, loc }) => value.includes('@ts-expect-error') && loc!.end.line + 1 === node.loc!.start.line,
    );
  return [path, ...(edit?.absorbs ?? [])].some(expectsError)
    ? 'our types may not give the error that its @ts-expect-error expects. Take that comment out, and run this again'
    : undefined;
}
