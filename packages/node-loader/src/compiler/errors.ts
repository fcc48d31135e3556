const MAX_SOURCE_BYTES = 10 * 1024 * 1024;
const EXCLUDE_HINT = `Name it in the "exclude" option of liveseam/babel, and it will load as it is.`;

function codedError(code: string, message: string, cause?: unknown): Error {
  return Object.assign(new Error(`[${code}] ${message}`, cause === undefined ? {} : { cause }), { code });
}

export const isTooLarge = (source: string): boolean =>
  source.length * 3 > MAX_SOURCE_BYTES && Buffer.byteLength(source) > MAX_SOURCE_BYTES;

export const fileTooLarge = (file: string): Error =>
  codedError(
    'LIVESEAM_FILE_TOO_LARGE',
    `${file} is larger than the 10 MB that Liveseam compiles. ${EXCLUDE_HINT}`,
  );

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes('Maximum call stack size exceeded');

export const fileTooDeep = (file: string, cause: unknown): Error =>
  codedError('LIVESEAM_FILE_TOO_DEEP', `${file} is nested too deeply for Babel. ${EXCLUDE_HINT}`, cause);

export const presetMissing = (file: string, dialect: string, preset: string): Error =>
  codedError(
    'LIVESEAM_PRESET_MISSING',
    `${file} is written in ${dialect}, and nothing is set up to compile that. ` +
      `Run "npm install --save-dev ${preset}"; Liveseam uses it without any config.`,
  );

export const babelMissing = (): Error =>
  codedError(
    'LIVESEAM_BABEL_MISSING',
    'Liveseam compiles with Babel, which is not installed. Run "npm install --save-dev @babel/core".',
  );
