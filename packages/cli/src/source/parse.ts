// Parses a file of any dialect, without the project's Babel config. Offsets in the tree are those of the text given.
import type { ParserOptions, types } from '@babel/core';
import { loadBabel } from './babel';

type ParserPlugin = NonNullable<ParserOptions['plugins']>[number];

/** Babel 8 parses the standard ones without being told. */
const STANDARD: ParserPlugin[] = [
  'explicitResourceManagement',
  'regexpUnicodeSets',
  ['importAttributes', { deprecatedAssertSyntax: true }],
];

/** In the order to try them. The two kinds of decorators cannot be parsed at once. */
function dialectsOf(file: string): ParserPlugin[][] {
  const languages: ParserPlugin[][] = /\.[cm]?ts$/.test(file)
    ? [['typescript']]
    : file.endsWith('.tsx')
      ? [['typescript', 'jsx']]
      : [['jsx'], ['flow', 'jsx']];
  const standard = loadBabel().version.startsWith('7.') ? STANDARD : [];
  return (['decorators-legacy', 'decorators'] as const).flatMap((decorators) =>
    languages.map((language): ParserPlugin[] => [
      ...language,
      ...standard,
      decorators,
      'decoratorAutoAccessors',
    ]),
  );
}

/** Throws Babel's error for the likeliest dialect, which has `loc`, if none fits. */
export function parse(file: string, text: string, options: ParserOptions = {}): types.File {
  const errors: unknown[] = [];
  for (const plugins of dialectsOf(file)) {
    try {
      return loadBabel().parseSync(text, {
        configFile: false,
        babelrc: false,
        browserslistConfigFile: false,
        highlightCode: false,
        sourceType: 'unambiguous',
        parserOpts: { ...options, plugins, allowReturnOutsideFunction: true, allowUndeclaredExports: true },
      }) as types.File;
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}
