// Sends an error to another thread. Node's own cloning would drop its `code`, and the position at which tools point.
import { attempt } from '@liveseam/protocol';

export interface PlainError {
  name: string;
  message: string;
  stack?: string;
  cause?: PlainError;
  /** The inner errors of an AggregateError. */
  errors?: PlainError[];
  /** The error's own enumerable properties, as JSON. */
  fields: string;
}

/** Inner errors are followed one level deep, since they may form a cycle. */
export function toPlainError(thrown: unknown, withInnerErrors = true): PlainError {
  const error = thrown instanceof Error ? thrown : new Error(String((thrown as Error)?.message ?? thrown));
  const { name, message, stack, cause, code } = error as Error & { code?: unknown };
  const fields = attempt(() => JSON.stringify({ ...error })) ?? JSON.stringify({ code: String(code) });
  const plain: PlainError = { name, message, stack, fields };
  if (withInnerErrors && cause !== undefined) plain.cause = toPlainError(cause, false);
  if (withInnerErrors && error instanceof AggregateError)
    plain.errors = error.errors.map((each) => toPlainError(each, false));
  return plain;
}

export function fromPlainError({ name, message, stack, cause, errors, fields }: PlainError): Error {
  const ErrorClass = [SyntaxError, TypeError, RangeError, ReferenceError].find((each) => each.name === name);
  const error = new (ErrorClass ?? Error)(message, cause && { cause: fromPlainError(cause) });
  if (error.name !== name) error.name = name;
  if (errors) Object.assign(error, { errors: errors.map(fromPlainError) });
  return Object.assign(error, JSON.parse(fields), { stack });
}
