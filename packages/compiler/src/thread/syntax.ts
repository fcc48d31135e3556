// Which syntax Babel's parser accepts in a file.
import type { ParserOptions } from '@babel/core';
import { isTypeScript, mayHoldJsx } from '../project/dialects';
import { isBabel7 } from './babel';

export type ParserPlugin = NonNullable<ParserOptions['plugins']>[number];

/** The two kinds of decorators cannot be parsed at once. */
const DECORATORS: ParserPlugin[] = ['decorators-legacy', 'decorators'];
/** Node parses this syntax, but some minor versions of Babel 7 need a parser plugin for it. */
const STANDARD_IN_NODE = ['explicitResourceManagement', 'regexpUnicodeSets', 'importAttributes'];

const nameOf = (plugin: ParserPlugin): string => (Array.isArray(plugin) ? plugin[0] : plugin);

/** The parser plugins that cannot be on together with this one, and the plugin itself. */
function rivalsOf(name: string): string[] {
  if (name === 'importAttributes') return [name, 'importAssertions', 'moduleAttributes'];
  if (name === 'typescript' || name === 'flow') return ['typescript', 'flow'];
  return name.startsWith('decorators') ? DECORATORS.map(nameOf) : [name];
}

/** The parser plugins that this Babel needs in order to read all that Node can. */
function standardSyntax(source: string): ParserPlugin[] {
  const proposals = /\bimport[\s.]+(source|defer)\b/.test(source)
    ? ['sourcePhaseImports', 'deferredImportEvaluation']
    : [];
  if (!isBabel7()) return proposals as ParserPlugin[];
  // Node 20 still takes `assert` in place of `with`.
  const attributes = /['"]\s*assert\s*\{/.test(source)
    ? [['importAttributes', { deprecatedAssertSyntax: true }]]
    : [];
  return [...attributes, ...STANDARD_IN_NODE, ...proposals] as ParserPlugin[];
}

/** A Babel plugin that switches on the given syntax and Node's own, unless the config's plugins have chosen a rival. */
export function syntaxPlugin(_api: unknown, { syntax }: { syntax: ParserPlugin[] }): object {
  return {
    name: 'syntax-for-liveseam',
    // This is the only hook that runs after every plugin's `manipulateOptions`. It returns nothing, so Babel still
    // parses.
    parserOverride(source: string, { plugins = [] }: ParserOptions): void {
      for (const wanted of [...syntax, ...standardSyntax(source)]) {
        const rivals = rivalsOf(nameOf(wanted));
        if (!plugins.some((plugin) => rivals.includes(nameOf(plugin)))) plugins.push(wanted);
      }
    },
  };
}

/** Calls `parse` with the syntax of the file's dialect, and again with the other kind of decorators if it fails. */
export function withDialect<Result>(
  file: string,
  source: string,
  parse: (syntax: ParserPlugin[]) => Result,
): Result {
  const syntax: ParserPlugin[] = [
    isTypeScript(file) ? ['typescript', { dts: /\.d\.[cm]?ts$/.test(file) }] : 'flow',
    ...(mayHoldJsx(file, source) ? (['jsx'] as const) : []),
    'decoratorAutoAccessors',
  ];
  try {
    return parse([...syntax, DECORATORS[0]!]);
  } catch (error) {
    if ((error as { code?: string }).code !== 'BABEL_PARSE_ERROR' || !source.includes('@')) throw error;
    try {
      return parse([...syntax, DECORATORS[1]!]);
    } catch {
      throw error;
    }
  }
}
