// Runs the Babel plugin on JavaScript that Vite's own plugins have made. Reads no Babel config.
// Runs in the compiler's thread, as a bundle of its own.
import type * as Babel from '@babel/core';
import { isOverLimit, isTooLarge, optsOut, withinStack } from '@liveseam/babel-plugin/files';
import { staticString } from '@liveseam/babel-plugin/nodes';
import type { BabelTools } from '@liveseam/compiler';
import { namesApi, type Options, type Outline } from '@liveseam/protocol';
import type { Mentions } from '../records';
import { adaptHeader } from './adapt-header';
import { besideVitest } from './beside-vitest';
import { preparesTests } from './prepares-tests';
import { importRequiredApi } from './required-api';

export interface CompileRequest {
  file: string;
  source: string;
  /** Keeps the parts of one file, such as those of a component, apart in the cache. */
  query: string;
  options: Options;
  /** The file is not to be changed, but mocks must still reach its imports. */
  outlineOnly: boolean;
  /** A test file or a set-up file. Its imports wait for the runtime, since the set-up files' mocks apply to them. */
  isEntry: boolean;
  inModuleRunner: boolean;
  /** A name that stands in the output for what the server adds to the file's `FileInfo`. */
  placeholder: string;
}

export interface Compiled {
  output?: { code: string; map: Babel.BabelFileResult['map'] };
  outline: Outline | undefined;
  /** Undefined if there are none. */
  mentions?: Mentions;
  defersImports?: boolean;
}

const LIKE_A_PATH = /^(\.\.?|[@~#$][\w.-]*)\/[^\s*?]+$/;

/** What Vite may leave for a later tool. */
const LEFT_BY_VITE = ['jsx', 'decorators', 'decoratorAutoAccessors'] as const;

function runBabel(request: CompileRequest, tools: BabelTools): Compiled {
  const { babel, plugin, standardSyntax, transformKeepingText } = tools;
  const { file, source, options, outlineOnly, isEntry, inModuleRunner, placeholder } = request;
  const likelyPaths = new Set<string>();
  const vitestPaths: string[] = [];
  const { hide, reveal } = besideVitest(vitestPaths);
  const mayUseApi = namesApi(source);

  let mentions: Mentions | undefined;
  let prepares = false;

  const around: Babel.PluginObj = {
    visitor: {},
    pre({ ast, path }) {
      prepares = !isEntry && preparesTests(path, source);
      if (!mayUseApi) return;
      babel.types.traverseFast(ast, (node) => {
        const text = staticString(node);
        if (text !== undefined && LIKE_A_PATH.test(text)) likelyPaths.add(text);
      });
    },
    post({ ast, metadata }) {
      reveal();
      const { liveseamPaths: api = [] } = metadata as { liveseamPaths?: Mentions['api'] };
      const mentionsPaths = api.length + likelyPaths.size + vitestPaths.length > 0;
      if (mentionsPaths) mentions = { api, likely: [...likelyPaths], vitest: vitestPaths };
      adaptHeader(ast.program, {
        placeholder,
        inModuleRunner,
        connects: mayUseApi || isEntry,
        mentionsPaths,
      });
    },
  };

  const caller = { name: 'liveseam/vite', format: 'module', outlineOnly, defersImports: isEntry };
  const result = transformKeepingText(source, {
    filename: file,
    caller,
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    envName: 'test',
    sourceType: 'module',
    parserOpts: { plugins: [...LEFT_BY_VITE, ...standardSyntax(source)] },
    // The Vite plugin has applied `include` and `exclude`.
    plugins: [() => importRequiredApi, () => hide, [plugin, options], () => around],
    code: !outlineOnly,
    // Vitest's coverage counts any statement that has mapped code after it on its line. And the placeholder's
    // replacement would move that code.
    generatorOpts: { setsUnmappedApart: true } as Babel.GeneratorOptions,
    inputSourceMap: false as never,
  })!;
  const metadata = result.metadata as { liveseam?: Outline };
  const defers = metadata.liveseam?.hoisted.length !== 0;
  const isChanged = result.code?.includes(placeholder);
  return {
    output: isChanged ? { code: result.code!, map: result.map } : undefined,
    outline: metadata.liveseam && { ...metadata.liveseam, addsHooks: prepares || undefined },
    mentions,
    defersImports: (isChanged && (isEntry || defers)) || undefined,
  };
}

export function compile(request: CompileRequest, tools: BabelTools): Compiled {
  const { file, source } = request;
  const outlineOnly = request.outlineOnly || optsOut(source);
  const leaf: Compiled = { outline: undefined };
  if (outlineOnly && isTooLarge(source)) return leaf;
  try {
    return withinStack(file, () => runBabel({ ...request, outlineOnly }, tools));
  } catch (error) {
    if (outlineOnly && isOverLimit(error)) return leaf;
    throw error;
  }
}
