// The thread in which an async transformer of the user's runs. See `inThread` in users-transformer.ts.
import { pathToFileURL } from 'node:url';
import { serveCaller, toPlainError } from '@liveseam/compiler/connection';
import { awaitKey, awaitOutput, instanceFrom, type Transformer, type TransformerModule } from './jest-types';
import type { Question } from './users-transformer';

let users: Transformer | undefined;

async function resultOf(question: Question): Promise<unknown> {
  if (!users) {
    const exports = (await import(pathToFileURL(question.path).href)) as TransformerModule;
    users = await instanceFrom(exports.default ?? exports, question.options);
  }
  if (question.ask === 'canInstrument') return users.canInstrument;
  return (question.ask === 'key' ? awaitKey : awaitOutput)(users, question.args!);
}

serveCaller((question: Question) =>
  resultOf(question).then(
    (result) => ({ result }),
    (error) => ({ error: toPlainError(error) }),
  ),
);
