// What passes between a caller and Babel's thread.
import type { MessagePort } from 'node:worker_threads';
import type { Reads, Variables } from '../project/fingerprints';

export interface JobMessage {
  job: string;
  input: { file: string; source?: string };
  /** The caller's environment variables as they are now. */
  variables: Variables;
  /** The caller's command line, since a thread has one of its own. */
  argv: string[];
}

export type JobOutcome = { reads: Reads } & ({ result: unknown } | { error: PlainError });

/** The thread's last message, if it has the chance to send one. */
export interface Stopped {
  stopped: string;
}

export interface ThreadData {
  port: MessagePort;
  /** Carries nothing. Node closes it when the thread ends, for whatever reason. */
  lifeline: MessagePort;
  signals: Int32Array;
}

/** The places in `signals`, which a caller can read while it is blocked. */
export const SIGNAL = {
  /** Goes up with each thing that the caller should wake for. */
  news: 0,
  /** How many of the threads have begun to run our code. */
  started: 1,
  /** Set once the lifeline has closed. */
  gone: 2,
} as const;

/** Cloning an error would drop its `code`, and the position at which tools point. */
export interface PlainError {
  name: string;
  message: string;
  stack?: string;
  cause?: PlainError;
  /** Those of an AggregateError. */
  errors?: PlainError[];
  /** As JSON. */
  fields: string;
}

function fieldsOf(error: Error & { code?: unknown }): string {
  try {
    return JSON.stringify({ ...error });
  } catch {
    return JSON.stringify({ code: String(error.code) });
  }
}

export function toPlainError(thrown: unknown, withInnerErrors = true): PlainError {
  const error = thrown instanceof Error ? thrown : new Error(String((thrown as Error)?.message ?? thrown));
  const cause = withInnerErrors && error.cause !== undefined ? toPlainError(error.cause, false) : undefined;
  const errors =
    withInnerErrors && error instanceof AggregateError
      ? error.errors.map((each) => toPlainError(each, false))
      : undefined;
  return {
    name: error.name,
    message: error.message,
    stack: error.stack,
    cause,
    errors,
    fields: fieldsOf(error),
  };
}

const ERROR_CLASSES = [SyntaxError, TypeError, RangeError, ReferenceError];

export function fromPlainError({ name, message, stack, cause, errors, fields }: PlainError): Error {
  const ErrorClass = ERROR_CLASSES.find((each) => each.name === name) ?? Error;
  const error = new ErrorClass(message, cause && { cause: fromPlainError(cause) });
  if (error.name !== name) error.name = name;
  return Object.assign(
    error,
    JSON.parse(fields),
    { stack },
    errors && { errors: errors.map(fromPlainError) },
  );
}
