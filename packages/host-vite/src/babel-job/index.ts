// Runs the Babel plugin on JavaScript that Vite's own plugins have made. Reads no Babel config.
// Runs in the compiler's thread, as a bundle of its own.
import type * as Babel from '@babel/core';
import { isOverLimit, isTooLarge, optsOut } from '@liveseam/babel-plugin/files';
import { staticString } from '@liveseam/babel-plugin/nodes';
import type { BabelTools } from '@liveseam/compiler';
import { namesApi, type Options, type Outline } from '@liveseam/protocol';
import { type NamedPaths, PLACEHOLDER } from '../records';
import { adaptHeader } from './adapt-header';
import { besideVitest, importRequiredApi } from './beside-vitest';

export interface CompileRequest {
  file: string;
  source: string;
  /** Such as `?vue&type=script`. It is part of the request so that each part of one file has its own cache entry. */
  query: string;
  /** The Vite plugin has already applied `include` and `exclude`. */
  options: Options;
  /** The file is not to be changed. Its outline is still needed, since mocks must reach the modules that it imports. */
  outlineOnly: boolean;
  /** A test file or a set-up file. Its imports wait for the runtime, since the set-up files' mocks apply to them. */
  isEntry: boolean;
  inModuleRunner: boolean;
}

export interface Compiled {
  output?: { code: string; map: Babel.BabelFileResult['map'] };
  outline: Outline | undefined;
  /** The paths that the file may give to our API or to Vitest's. Undefined if there are none. */
  namedPaths?: NamedPaths;
  defersImports?: boolean;
}

const LIKE_A_PATH = /^(\.\.?|[@~#$][\w.-]*)\/[^\s*?]+$/;

/** The syntax that Vite may leave in a file, for a later tool to compile. */
const LEFT_BY_VITE = ['jsx', 'decorators', 'decoratorAutoAccessors'] as const;

function runBabel(request: CompileRequest, { babel, plugin, runPlugin }: BabelTools): Compiled {
  const { file, source, options, outlineOnly, isEntry, inModuleRunner } = request;
  const likelyPaths = new Set<string>();
  const vitestPaths: string[] = [];
  const { hide, reveal } = besideVitest(vitestPaths);
  const mayUseApi = namesApi(source);

  let namedPaths: NamedPaths | undefined;

  const around: Babel.PluginObj = {
    visitor: {},
    pre({ ast }) {
      if (!mayUseApi) return;
      babel.types.traverseFast(ast, (node) => {
        const text = staticString(node);
        if (text !== undefined && LIKE_A_PATH.test(text)) likelyPaths.add(text);
      });
    },
    post({ ast, metadata }) {
      reveal();
      const { liveseamPaths: api = [] } = metadata as { liveseamPaths?: NamedPaths['api'] };
      const namesPaths = api.length + likelyPaths.size + vitestPaths.length > 0;
      if (namesPaths) namedPaths = { api, likely: [...likelyPaths], vitest: vitestPaths };
      const connects = mayUseApi || isEntry;
      adaptHeader(ast.program, { inModuleRunner, connects, namesPaths });
    },
  };

  const { code, map, metadata } = runPlugin(source, {
    filename: file,
    format: 'module',
    caller: { name: 'liveseam/vite', format: 'module', outlineOnly, defersImports: isEntry },
    syntax: LEFT_BY_VITE,
    plugins: [() => importRequiredApi, () => hide, [plugin, options], () => around],
    code: !outlineOnly,
    // Our own statements get lines of their own. Vitest's coverage would count one that has mapped code after it on its
    // line, and replacing the placeholder would move that code away from its mapping.
    generatorOpts: { setsUnmappedApart: true } as Babel.GeneratorOptions,
  })!;
  const defers = metadata.liveseam?.hoisted.length !== 0;
  const isChanged = code?.includes(PLACEHOLDER);
  return {
    output: isChanged ? { code: code!, map } : undefined,
    outline: metadata.liveseam,
    namedPaths,
    defersImports: (isChanged && (isEntry || defers)) || undefined,
  };
}

export function compile(request: CompileRequest, tools: BabelTools): Compiled {
  const outlineOnly = request.outlineOnly || optsOut(request.source);
  // A file that is left out may be too large or too deep for Babel. It then counts as one that imports nothing.
  const leaf: Compiled = { outline: undefined };
  if (outlineOnly && isTooLarge(request.source)) return leaf;
  try {
    return runBabel({ ...request, outlineOnly }, tools);
  } catch (error) {
    if (outlineOnly && isOverLimit(error)) return leaf;
    throw error;
  }
}
