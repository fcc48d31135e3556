// In a file without semicolons, a line that has come to start with a bracket would go on from the line above.
import type { NodePath } from '@babel/core';
import type { Editor } from './editor';

export function keepStatementsApart(editor: Editor): void {
  const isOpen = (statement: NodePath | undefined): boolean =>
    statement !== undefined && !editor.sourceOf(statement).endsWith(';');
  editor.file.program.traverse({
    ExpressionStatement(statement) {
      if (!statement.inList || editor.isGone(statement)) return;
      const previous = statement.getPrevSibling();
      const startsWithBracket = (text: string): boolean => /^[([`]/.test(text);
      if (!isOpen(previous.node && previous) || startsWithBracket(editor.sourceOf(statement))) return;
      if (startsWithBracket(editor.editedSourceOf(statement))) editor.wrap(statement, ';');
    },
  });
}
