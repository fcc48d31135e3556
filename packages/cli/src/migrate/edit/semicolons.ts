// In a file without semicolons, a line that has come to start with a bracket would go on from the line above.
import type { Editor } from './editor';

const startsWithBracket = (text: string): boolean => /^[([`]/.test(text);

export function keepStatementsApart(editor: Editor): void {
  editor.file.program.traverse({
    ExpressionStatement(statement) {
      const previous = statement.inList ? statement.getPrevSibling() : undefined;
      if (!previous?.node || editor.sourceOf(previous).endsWith(';') || editor.isGone(statement)) return;
      if (
        !startsWithBracket(editor.sourceOf(statement)) &&
        startsWithBracket(editor.editedSourceOf(statement))
      )
        editor.wrap(statement, ';');
    },
  });
}
