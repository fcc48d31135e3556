// What the tool that runs Babel (Jest, a bundler, one of our loaders) can do with our output. This is the only file of
// the plugin that knows tools by name. The passes ask for a capability instead.
import type { ConfigAPI, TransformOptions } from '@babel/core';
import type { Format } from '@liveseam/protocol';

export interface Capabilities {
  /** The tool is a runner or a loader: it runs the output, and nobody ships it. */
  writesNoBuild: boolean;
  /** The tool finds dependencies by reading `import()` and `require()`, so their arguments must stay as written. */
  readsPaths: boolean;
  /**
   * How the runtime identifies a compiled file: by its `module` or `import.meta`, or by an id or a relative path that
   * the plugin writes into the file.
   */
  knownBy: 'module system' | 'id' | 'relative path';
  /**
   * The specifier by which an ES module imports its own namespace. If undefined, it must not import itself: a module
   * that was loaded as `./a.js?x` would run twice. The runtime then gets the namespace from the first importer.
   */
  importsItselfBy: 'our specifier' | 'file name' | undefined;
  /** Paths cannot be resolved at run time, so a file must itself import each module whose path it passes to the API. */
  linksApiPaths: boolean;
  /** Each `import()` is wrapped in a function, so that the runtime can delay it until the mocks are ready. */
  importsOnDemand: boolean;
  /** Files have a `jest` object, and the caller's `supportsStaticESM` says in which format the output will run. */
  runsInJest: boolean;
  /** The tool cannot tell us which files are test files, or which of their imports are helpers that mock. */
  mayLinkBeforeHelpers: boolean;
  /** The output may run as a script in a page, where there is no `require`. */
  mayRunAsScript: boolean;
  /** The formats in which the tool resolves `liveseam/runtime` from any file. */
  resolvesRuntimeIn: Format[];
  /** How a file refers to the runtime if `liveseam` does not resolve from its folder. */
  runtimeBy: 'path' | 'url' | 'browser path';
  /** The tool itself tells the user why a file is not compiled. */
  explainsSkips: boolean;
  /** A sentence for error messages, on how to keep a file away from this tool's Babel step altogether. */
  excludingAdvice: string;
}

/** For any caller whose output Node runs as it is, such as @babel/cli. */
const PLAIN_NODE: Capabilities = {
  writesNoBuild: false,
  readsPaths: false,
  knownBy: 'module system',
  importsItselfBy: undefined,
  linksApiPaths: false,
  importsOnDemand: false,
  runsInJest: false,
  mayLinkBeforeHelpers: false,
  mayRunAsScript: true,
  resolvesRuntimeIn: [],
  runtimeBy: 'url',
  explainsSkips: false,
  excludingAdvice: ` List it in Babel's "ignore" too.`,
};

const BUNDLER: Partial<Capabilities> = {
  readsPaths: true,
  knownBy: 'relative path',
  importsItselfBy: 'file name',
  linksApiPaths: true,
  runtimeBy: 'browser path',
  excludingAdvice: " Keep it out of the bundler's Babel step too.",
};

const LOADER: Partial<Capabilities> = { writesNoBuild: true, mayRunAsScript: false };

const JEST: Partial<Capabilities> = {
  ...LOADER,
  runsInJest: true,
  mayLinkBeforeHelpers: true,
  runtimeBy: 'path',
  excludingAdvice: ` List it in Jest's "transformIgnorePatterns" too.`,
};

/** For each name of a Babel caller, how its capabilities differ from `PLAIN_NODE`. */
const CALLERS: Record<string, Partial<Capabilities>> = {
  'babel-jest': JEST,
  'liveseam/jest': { ...JEST, explainsSkips: true, excludingAdvice: '' },
  '@babel/register': LOADER,
  '@babel/node': LOADER,
  'liveseam/register': {
    ...LOADER,
    importsItselfBy: 'our specifier',
    resolvesRuntimeIn: ['module'],
    runtimeBy: 'path',
    explainsSkips: true,
    excludingAdvice: '',
  },
  'liveseam/vite': {
    writesNoBuild: true,
    readsPaths: true,
    knownBy: 'id',
    importsItselfBy: 'our specifier',
    importsOnDemand: true,
    resolvesRuntimeIn: ['module', 'commonjs'],
    excludingAdvice: '',
  },
  'babel-loader': BUNDLER,
  '@rollup/plugin-babel': BUNDLER,
  metro: BUNDLER,
  parcel: BUNDLER,
};

/** The capabilities, and what the caller says about this file. */
export interface Target extends Capabilities {
  /** Set where the caller knows the format in which the output will run. */
  format: Format | undefined;
  /** The caller wants the outline, even of a file that opts out. */
  outlineOnly: boolean;
  /** Delay the file's imports even if it has no mocks of its own, because mocks from other files may apply to them. */
  defersImports: boolean;
  /** `import()` is an `ImportExpression` node, as in Babel 8. */
  importExpressions: boolean;
}

interface Caller extends Partial<Pick<Target, 'format' | 'outlineOnly' | 'defersImports'>> {
  name?: string;
  supportsStaticESM?: boolean;
}

/**
 * Some presets, such as Expo's, make babel-jest report a bundler's name as the caller. Jest's hoisting plugin is still
 * in the config then, so it is the surer sign of Jest.
 */
const hasJestsPlugin = ({ plugins }: TransformOptions): boolean =>
  ((plugins ?? []) as { key?: string }[]).some(({ key }) => key?.includes('jest-hoist'));

/** Reads Babel's caller, which a plugin may do only while it is set up. Returns a function for use on each file. */
export function readTarget(api: ConfigAPI): (options: TransformOptions) => Target {
  const read = <Key extends keyof Caller>(key: Key): Caller[Key] =>
    api.caller((caller) => (caller as Caller | undefined)?.[key]) as Caller[Key];
  const supportedFormat = read('supportsStaticESM') ? 'module' : 'commonjs';
  function targetWith(differences: Partial<Capabilities> | undefined): Target {
    const capabilities = { ...PLAIN_NODE, ...differences };
    return {
      ...capabilities,
      format: capabilities.runsInJest ? supportedFormat : read('format'),
      outlineOnly: read('outlineOnly') === true,
      defersImports: read('defersImports') === true,
      importExpressions: !api.version.startsWith('7.'),
    };
  }
  const named = CALLERS[read('name') ?? ''];
  const [byName, underJest] = [targetWith(named), targetWith(JEST)];
  const isOurCaller = read('name')?.startsWith('liveseam/');
  return (options) => (!isOurCaller && hasJestsPlugin(options) ? underJest : byName);
}
