import { resolve } from 'node:path';
import { nameFrom } from '../../source/paths';
import { configAround, JEST_CONFIGS, switchOnJest } from './jest-config';
import type { Runner, Start } from './runner';

/** A part of what `jest --showConfig` prints. Its paths are absolute. */
type ShownConfig = { configs: { roots: string[]; testMatch: string[] }[] };

/** Vue's command line has Jest as a subcommand. */
const flagsOf = ({ command, loadingFlags }: Start): string[] =>
  [command === 'jest' ? [] : 'test:unit', loadingFlags, '--watchman=false'].flat();

export const jest: Runner = {
  name: 'jest',
  title: 'Jest',
  commands: ['jest', 'vue-cli-service'],
  valueFlags:
    'c config rootDir env testEnvironment preset transform moduleNameMapper projects selectProjects ' +
    'ignoreProjects roots testMatch testRegex setupFiles setupFilesAfterEnv',
  isStartedBy: ({ command, args }) => command === 'jest' || args[0]?.text === 'test:unit',
  signs: JEST_CONFIGS,
  package: { name: 'jest', oldest: '27.5' },
  switchOn: switchOnJest,
  byHand:
    "End Jest's config, which must be code, with these lines or their like with import and export default. " +
    `With --projects, also end each project's config so:\n\n${configAround('config').replace(/^(?=.)/gm, '  ')}`,
  // A set-up file may have put another library's `expect` in the place of Jest's.
  test: { code: 'test(title, () => { check(); if (expect.hasAssertions) expect(true).toBe(true); });' },
  async search(_, start, ask) {
    const nameOf = (path: string): string => nameFrom(start.cwd, path) || '.';
    const known = (await ask<string[]>([...flagsOf(start), '--listTests', '--json']))?.map(nameOf);
    const shown = known?.length ? undefined : await ask<ShownConfig>([...flagsOf(start), '--showConfig']);
    const paths = shown?.configs.flatMap(({ roots, testMatch }) =>
      roots.flatMap((root) => [...testMatch.map((glob) => resolve(root, glob.replaceAll('\\', ''))), root]),
    );
    return { known, patterns: paths?.map(nameOf) };
  },
  argumentsFor: (start, file) => [
    ...[...flagsOf(start), '--coverage=false', '--watch=false', '--watchAll=false', '--reporters=default'],
    ...['--automock=false', '--injectGlobals', '--runInBand', '--forceExit', '--runTestsByPath', file],
  ],
  foundNoTest: /No tests found/,
  litter: ['.swc'],
};
