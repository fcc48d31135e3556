/** The name of an extra export that every stand-in has, so that compiled code can tell it from a real module. */
export const MARK = '__liveseam';

export interface Mark {
  id: string | undefined;
  /** The exports that the stand-in represents. If this is absent, the registry looks them up by the id. */
  target?: unknown;
}

/** In a bundle, the alias `__mocks__:./db.js` leads to the manual mock of `./db.js`. */
export const MANUAL_MOCK = '__mocks__:';
