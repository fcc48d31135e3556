// What `withLiveseam` hands on, through Jest's config, to the transformer and to the sandbox.

/** The options of our entry in `transform`. Jest sends them to its workers as JSON. */
export interface StageOptions {
  /** The options that the user gave to `withLiveseam`, written by `encodeOptions`. */
  options: string;
  /**
   * The path of babel-jest, if the config has no `transform`. It is Jest's default, unless a preset has a `transform`.
   */
  fallback?: string;
}

/**
 * The name of a global in the sandbox that holds the user's options. It is set only if they have `include` or
 * `exclude`.
 */
export const OPTIONS_GLOBAL = '__liveseamOptions';
