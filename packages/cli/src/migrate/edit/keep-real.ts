// A file may load the real module just before it mocks it, to build the mock from. Ours would reach that load too.
import type { NodePath } from '@babel/core';
import type { Edit } from '../conversion';
import type { Call } from '../read/syntax';

/** Gives the edit with which the load asks for the real module, if it has a form that can. */
export function keepReal(load: NodePath, mayAwait: boolean): Edit | undefined {
  if (load.getFunctionParent()) return undefined;
  const [namespace, other] = load.isImportDeclaration() ? load.node.specifiers : [];
  const isCall = load.isCallExpression() || load.type === 'ImportExpression';
  if (!isCall && !(mayAwait && namespace?.type === 'ImportNamespaceSpecifier' && !other)) return undefined;
  const source = (
    load.isCallExpression() ? (load as Call).get('arguments')[0] : load.get('source')
  ) as NodePath;
  const name =
    load.isCallExpression() && load.get('callee').isIdentifier() ? 'requireActual' : 'importActual';
  return (editor) => {
    // Several mocks may ask for this.
    if (editor.isGone(load)) return;
    const call = `${editor.api(name, load)}(${editor.sourceOf(source)})`;
    editor.replace(
      load,
      namespace ? `const ${namespace.local.name} = await ${call}${editor.style.semicolon}` : call,
    );
  };
}
