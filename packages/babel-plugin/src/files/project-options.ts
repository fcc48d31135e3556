// The options under the key `liveseam` in package.json, for the many projects that have no Babel config.
import { checkOptions, type Options } from '@liveseam/protocol';
import { createFileFilter, createMatcher, type FileFilter } from './file-filter';

// Saved as this file loads, because it also runs beside tests, which may spy on `fs` and `path`.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { dirname, join } = process.getBuiltinModule('node:path');

export interface ProjectOptions {
  options: Options;
  /** The folder that its patterns are relative to. */
  root: string;
}

export interface Settings {
  options: Options;
  skipReason: FileFilter;
  /**
   * The options for one file that is compiled. Every option has a value, so passing these to the plugin overrides all
   * of package.json.
   */
  optionsFor(file: string | undefined): Options;
}

function optionsIn(manifest: string): unknown {
  if (!existsSync(manifest)) return undefined;
  try {
    return (JSON.parse(readFileSync(manifest, 'utf8').replace(/^\uFEFF/, '')) as { liveseam?: unknown })
      .liveseam;
  } catch {
    // Leave it to Node and the package manager to report a broken package.json.
    return undefined;
  }
}

/** From the nearest package.json that has the key, in this folder or above it in the repository. */
export function findProjectOptions(folder: string): ProjectOptions | undefined {
  const manifest = join(folder, 'package.json');
  const options = optionsIn(manifest) as Options | undefined;
  if (options !== undefined) {
    checkOptions(options, `The key "liveseam" in ${manifest}`);
    return { options, root: folder };
  }
  const isTop = folder === dirname(folder) || existsSync(join(folder, '.git'));
  return isTop ? undefined : findProjectOptions(dirname(folder));
}

/** Each option that is `given` wins over the project's. `root` is the folder of whatever gave them. */
export function combineOptions(given: Options, root: string, project: ProjectOptions | undefined): Settings {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  const options: Options = { ...project?.options, ...Object.fromEntries(defined) };
  const rootOf = (name: keyof Options): string =>
    given[name] === undefined && project?.options[name] !== undefined ? project.root : root;
  const { unusedMocks = 'warn', autoRestore = false, internals = false } = options;
  const hasInternals =
    typeof internals === 'boolean' ? undefined : createMatcher(internals, rootOf('internals'));
  return {
    options,
    optionsFor: (file) => ({
      include: [],
      exclude: [],
      unusedMocks,
      autoRestore,
      internals: hasInternals ? file !== undefined && hasInternals(file) : internals,
    }),
    skipReason: createFileFilter(options, { include: rootOf('include'), exclude: rootOf('exclude') }),
  };
}

/**
 * Why the plugin is off, or undefined if it is on. `writesNoBuild` means that Babel's caller is a runner or a loader.
 * That switches the plugin on in any env but `production`, where servers are also started through such loaders.
 */
export function reasonToBeOff(
  enabled: boolean | undefined,
  env: string,
  writesNoBuild: boolean,
): string | undefined {
  if (enabled !== undefined) return enabled ? undefined : 'the "enabled" option is false';
  const isForTests = env === 'test' || (writesNoBuild && env !== 'production');
  return isForTests ? undefined : `Babel's env is "${env}"`;
}

/** The settings for a host that has one folder both for its own options and for finding package.json. */
export const settingsAt = (root: string, given: Options): Settings =>
  combineOptions(given, root, findProjectOptions(root));
