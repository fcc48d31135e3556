/** Users see each with `LIVESEAM_` before it. Each has an entry in docs/troubleshooting.md. */
export type ErrorCode =
  | 'ASYNC_FACTORY'
  | 'BABEL_MISSING'
  | 'BAD_ARGUMENT'
  | 'CANNOT_HOIST'
  | 'CANNOT_PATCH'
  | 'CANNOT_REQUIRE'
  | 'COMPILER_STOPPED'
  | 'COVERAGE_UNMAPPED'
  | 'FACTORY_EMPTY'
  | 'FACTORY_THREW'
  | 'FILE_TOO_DEEP'
  | 'FILE_TOO_LARGE'
  | 'HIDDEN_DEPENDENCY'
  | 'INTERNALS_OFF'
  | 'MISSING_EXPORT'
  | 'MOCK_CALLS_ITSELF'
  | 'MOCK_NOT_READY'
  | 'NEVER_SETTLED'
  | 'NOT_ALLOWED'
  | 'NOT_COMPILED'
  | 'OUTDATED_OUTPUT'
  | 'PLUGIN_OPTION'
  | 'PRESET_MISSING'
  | 'REAL_NOT_LOADED'
  | 'SCOPE_OVERLAP'
  | 'STATE_LEFT'
  | 'THENABLE_MODULE'
  | 'UNKNOWN_EXPORT'
  | 'UNKNOWN_OPTION'
  | 'UNRESOLVED'
  | 'UNSUPPORTED'
  | 'UNUSED_MOCK';

export function codedError(code: ErrorCode, problem: string, cause?: unknown): Error {
  const error = new Error(`[LIVESEAM_${code}] ${problem}`, cause === undefined ? undefined : { cause });
  return Object.assign(error, { code: `LIVESEAM_${code}` });
}

export const hasCode = (error: unknown, ...codes: ErrorCode[]): boolean =>
  codes.some((code) => (error as { code?: unknown } | undefined)?.code === `LIVESEAM_${code}`);

/** The result of `work`, or undefined if it throws. Use it only where a failure means "there is no answer". */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** A frame of a stack trace, as V8 gives it to `Error.prepareStackTrace`. */
export interface Frame {
  getFileName(): string | null | undefined;
  getFunctionName(): string | null;
}

/** The callers of `callee`, which must be running now. The nearest comes first, and there are at most `limit`. */
export function callersOf(callee: object, limit: number): Frame[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Object.assign(Error, { prepareStackTrace: (_: Error, frames: Frame[]) => frames, stackTraceLimit: limit });
  try {
    Error.captureStackTrace(holder, callee as () => void);
    return Array.isArray(holder.stack) ? holder.stack : [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

export const quote = (name: unknown): string => `"${String(name)}"`;

/**
 * Whether a `require` failed because the file is an ES module. Before Node 24.9, Jest may run such a file as a script,
 * which gives a SyntaxError.
 */
export function metEsModule(error: unknown): boolean {
  const { code = '', name, message = '' } = Object(error) as Partial<Error & { code: string }>;
  if (/^ERR_REQUIRE_(ESM|ASYNC_MODULE)/.test(code)) return true;
  return (
    name === 'SyntaxError' && /await is only valid|outside a module|Unexpected token 'export'/.test(message)
  );
}
