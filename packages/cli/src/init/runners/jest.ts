import { resolve, sep } from 'node:path';
import { withForwardSlashes } from '@liveseam/protocol';
import { matcherOf } from '../files';
import { nameFrom } from '../../source/paths';
import { keepFlags } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import {
  findJestConfig,
  JEST_CONFIGS,
  JEST_LISTS,
  JEST_VALUES,
  jestArguments,
  jestByHand,
  switchOnJest,
} from './jest-config';
import type { Runner, Search } from './runner';
import { jsonIn } from './shared';

/** A part of what `jest --showConfig` prints for each project. Its paths are absolute. */
interface ProjectConfig {
  roots: string[];
  runner: string;
  testMatch: string[];
  testRegex: string[];
  testPathIgnorePatterns: string[];
  modulePathIgnorePatterns: string[];
  moduleFileExtensions: string[];
}

/** Vue's command line has Jest as a subcommand. */
const subcommandOf = ({ command }: Invocation): string[] => (command === 'jest' ? [] : ['test:unit']);

const loadingFlags = (invocation: Invocation): string[] => [
  ...subcommandOf(invocation),
  ...keepFlags(jestArguments(invocation), (name) => JEST_VALUES.test(name) || JEST_LISTS.test(name)),
];

function isTakenBy(config: ProjectConfig, path: string): boolean {
  const id = withForwardSlashes(path, { sep });
  const matchesAny = (patterns: string[]): boolean => patterns.some((each) => new RegExp(each).test(path));
  return (
    config.roots.some((root) => !nameFrom(root, path).startsWith('..')) &&
    config.moduleFileExtensions.some((extension) => path.endsWith(`.${extension}`)) &&
    (config.testMatch.length === 0 || matcherOf(config.testMatch)(id)) &&
    (config.testRegex.length === 0 || matchesAny(config.testRegex)) &&
    !matchesAny([...config.testPathIgnorePatterns, ...config.modulePathIgnorePatterns])
  );
}

function searchOf(all: ProjectConfig[], cwd: string): Search {
  // A project may run a linter in place of tests.
  const configs = all.filter(({ runner }) => /jest-runner([\\/]|$)/.test(runner));
  const patterns = configs.flatMap(({ roots, testMatch }) =>
    roots.flatMap((root) => [
      ...testMatch
        .filter((glob) => !glob.startsWith('!'))
        .map((glob) => nameFrom(cwd, resolve(root, glob.replaceAll('\\', '')))),
      nameFrom(cwd, root) || '.',
    ]),
  );
  return { patterns, takes: (name) => configs.some((config) => isTakenBy(config, resolve(cwd, name))) };
}

export const jest: Runner = {
  name: 'jest',
  title: 'Jest',
  commands: ['jest', 'vue-cli-service'],
  isStartedBy: ({ command, args }) => command !== 'vue-cli-service' || args[0]?.text === 'test:unit',
  signs: JEST_CONFIGS,
  package: { name: 'jest', oldest: '27.5' },
  switchOn: switchOnJest,
  byHand: (draft, invocation) => jestByHand(draft, findJestConfig(draft, invocation)),
  test: { code: 'test(title, check);' },
  async search({ invocation, ask }) {
    const shown = jsonIn<{ configs: ProjectConfig[] }>(
      await ask([...loadingFlags(invocation), '--showConfig']),
    );
    return shown ? searchOf(shown.configs, invocation.cwd) : { patterns: [] };
  },
  argumentsFor: ({ invocation, file }) => [
    ...loadingFlags(invocation),
    ...['--coverage=false', '--watch=false', '--watchAll=false', '--watchman=false', '--reporters=default'],
    ...['--automock=false', '--injectGlobals', '--runInBand', '--forceExit', '--runTestsByPath', file],
  ],
  foundNoTest: /No tests found/,
  litter: ['.swc'],
};
