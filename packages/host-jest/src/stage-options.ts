// What `withLiveseam` hands on, through Jest's config, to the transformer and to the sandbox.

/** The options of our entry in `transform`. Jest sends them to its workers as JSON. */
export interface StageOptions {
  /** The user's, from `encodeOptions`. */
  options: string;
  /** The path of babel-jest, if the config has no `transform`. Jest uses it unless a preset has one. */
  fallback?: string;
}

/** A global of the sandbox, with the user's options. It is set only if they choose files. */
export const OPTIONS_GLOBAL = '__liveseamOptions';
