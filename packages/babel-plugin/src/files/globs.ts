// A bundle of its own, so that only those who use globs load it, and their tests never share our copy of it.
import picomatch from 'picomatch';

/** Both the glob and the paths have forward slashes. */
export const globMatcher = (glob: string): ((path: string) => boolean) => picomatch(glob, { dot: true });
