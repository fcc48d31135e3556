/** The export by which compiled code knows a stand-in. */
export const MARK = '__liveseam';

export interface Mark {
  id: string | undefined;
  /** The exports that it stands for, if that is not for the registry to say. */
  target?: unknown;
}

/** In a bundle, a path with this before it is an alias of the module's file in `__mocks__`. */
export const MANUAL_MOCK = '__mocks__:';
