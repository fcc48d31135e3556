// What the tool that runs Babel can do with our output. This is the only file of the plugin that knows tools by
// name: the passes ask for a capability.
import type { ConfigAPI, TransformOptions } from '@babel/core';
import type { Format } from '@liveseam/protocol';

export interface Capabilities {
  /** The tool is a runner or a loader: it runs the output, and nobody ships it. */
  writesNoBuild: boolean;
  /** The tool finds dependencies by reading `import()` and `require()`, so their arguments must stay as written. */
  readsPaths: boolean;
  /** How a file tells the runtime which it is: by what its module system gives it, or by a name written into it. */
  knownBy: 'module system' | 'id' | 'relative path';
  /**
   * How an ES module gets its own namespace. Elsewhere a module reached with a query string would load twice if it
   * imported itself, so there the runtime learns the namespace from the first importer.
   */
  importsItselfBy: 'our specifier' | 'file name' | undefined;
  /** Nothing resolves a path at run time, so a file must import each module that it names to the API. */
  linksApiPaths: boolean;
  /** `import()` is handed to the runtime as a function, which it calls when it is ready. */
  importsOnDemand: boolean;
  /** Files have a `jest` object, which ours can stand for. */
  hasJestObject: boolean;
  /** The caller's `supportsStaticESM` tells the format in which the output will run. */
  formatFollowsEsmSupport: boolean;
  /** The output may run as a script in a page, where there is no `require`. */
  mayRunAsScript: boolean;
  /** The formats in which the tool resolves `liveseam/runtime` from any file. */
  resolvesRuntimeIn: Format[];
  /** How a file that cannot see the package names the runtime. */
  runtimeBy: 'path' | 'url' | 'browser path';
  /** The tool itself tells the user why a file is not compiled. */
  explainsSkips: boolean;
  /** How to keep a file that we exclude away from Babel altogether. */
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
  hasJestObject: false,
  formatFollowsEsmSupport: false,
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
  hasJestObject: true,
  formatFollowsEsmSupport: true,
  runtimeBy: 'path',
  excludingAdvice: ` List it in Jest's "transformIgnorePatterns" too.`,
};

/** By the name of Babel's caller: how it differs from plain Node. */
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
  /** The file's imports wait for the runtime even if it has no mocks: other files' mocks apply to them. */
  defersImports: boolean;
  /** Babel 8 has a node type of its own for `import()`. */
  importExpressions: boolean;
}

interface Caller {
  name?: string;
  supportsStaticESM?: boolean;
  format?: Format;
  outlineOnly?: boolean;
  defersImports?: boolean;
}

/** A preset such as Expo's gives babel-jest the name of a bundler, but cannot take Jest's own plugin away. */
const hasJestsPlugin = ({ plugins }: TransformOptions): boolean =>
  ((plugins ?? []) as { key?: string }[]).some(({ key }) => key?.includes('jest-hoist'));

/** Gives the function that tells the target of a file from its Babel options. */
export function readTarget(api: ConfigAPI): (options: TransformOptions) => Target {
  const read = <Key extends keyof Caller>(key: Key): Caller[Key] =>
    api.caller((caller) => (caller as Caller | undefined)?.[key]) as Caller[Key];
  const supportedFormat = read('supportsStaticESM') ? 'module' : 'commonjs';
  function targetWith(differences: Partial<Capabilities> | undefined): Target {
    const capabilities = { ...PLAIN_NODE, ...differences };
    return {
      ...capabilities,
      format: capabilities.formatFollowsEsmSupport ? supportedFormat : read('format'),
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
