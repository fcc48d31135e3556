// This is built as a bundle of its own, so that only projects that use globs load picomatch. It is bundled, and not a
// dependency, so that a test which mocks picomatch cannot affect our copy.
import picomatch from 'picomatch';

/** Both the glob and the paths have forward slashes. */
export const globMatcher = (glob: string): ((path: string) => boolean) => picomatch(glob, { dot: true });
