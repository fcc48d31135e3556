import { dirname, resolve } from 'node:path';
import { readSettings } from '../edit/lists';
import { foldersUpFrom, nameFrom } from '../../source/paths';
import { isOlderThan } from '../project';
import { type Arguments, findFlag, keepFlags, readArguments } from '../scripts/flags';
import type { Invocation } from '../scripts/invocations';
import type { Runner } from './runner';
import { givenConfig, inFolder, jsonIn, withExtensions } from './shared';
import { switchOnVitest } from './vitest-config';
import { configIn, existingConfigIn, workspaceIn } from './vitest-projects';

/** The flags that bear on how a test is found and loaded. */
const WITH_VALUE =
  /^(-[cr]|--(config|configLoader|root|dir|project|workspace|environment|mode|pool|exclude))$/;
const WITHOUT_VALUE = /^--(dom|globals|no-isolate|browser\..*)$/;

const argumentsOf = ({ args }: Invocation): Arguments => readArguments(args, WITH_VALUE);

const loadingFlags = (invocation: Invocation): string[] =>
  keepFlags(argumentsOf(invocation), (name) => WITH_VALUE.test(name) || WITHOUT_VALUE.test(name));

function rootAndConfigOf(invocation: Invocation): { root: string; file: string } {
  const args = argumentsOf(invocation);
  const root = resolve(invocation.cwd, findFlag(args, /^(-r|--root)$/)?.value ?? '.');
  // Before version 5, Vitest looks in the folders above too.
  const folders = isOlderThan(invocation.cwd, 'vitest', '5') ? foldersUpFrom(root) : [root];
  const found = folders.map(existingConfigIn).find(Boolean);
  return { root, file: givenConfig({ ...invocation, cwd: root }, args) ?? found ?? configIn(root) };
}

export const vitest: Runner = {
  name: 'vitest',
  title: 'Vitest',
  commands: ['vitest'],
  isStartedBy: ({ args }) => !/^(bench|init|list|typecheck)$/.test(args[0]?.text ?? ''),
  signs: withExtensions('vitest.config', 'ts mts js mjs'),
  package: { name: 'vitest', oldest: '3' },
  switchOn(draft, invocation) {
    const { root, file } = rootAndConfigOf(invocation);
    const isOlder = (version: string): boolean => isOlderThan(invocation.cwd, 'vitest', version);
    const workspace = isOlder('4') ? workspaceIn(dirname(file)) : undefined;
    const situation = { root, projectsInherit: !isOlder('5'), mustExist: file !== configIn(root) };
    switchOnVitest(draft, workspace ?? file, situation);
  },
  byHand: (draft, invocation) =>
    `Add the plugin to ${draft.nameOf(rootAndConfigOf(invocation).file)}, and to each project that does not extend it:

  import liveseam from 'liveseam/vite';

  plugins: [liveseam()],

For a config that comes from elsewhere, with mergeConfig from 'vitest/config':

  export default mergeConfig(config, { plugins: [liveseam()] });`,
  test: { from: 'vitest', isNamespace: true, code: 'runner.test(title, check);' },
  async search({ draft, invocation, ask }) {
    const { root, file } = rootAndConfigOf(invocation);
    const listed = jsonIn<{ file: string }[]>(
      await ask(['list', ...loadingFlags(invocation), '--filesOnly', '--json']),
    );
    const settings = readSettings(draft, { file, under: ['test'] });
    const [dir = '.'] = [
      findFlag(argumentsOf(invocation), /^--dir$/)?.value ?? settings.get('dir') ?? [],
    ].flat();
    const folder = nameFrom(invocation.cwd, resolve(root, settings.get('root')?.[0] ?? '.', dir)) || '.';
    const globs = [...(settings.get('include') ?? []), ...(settings.get('projects') ?? [])];
    return {
      needsImport: true,
      skips: /\.c[jt]s$/,
      known: listed?.map((each) => nameFrom(invocation.cwd, each.file)),
      patterns: [...globs.map((glob) => inFolder(folder, glob)), folder],
    };
  },
  argumentsFor: ({ invocation, file }) => [
    ...['run', file, ...loadingFlags(invocation)],
    ...['--coverage.enabled=false', '--typecheck.enabled=false', '--reporter=default', '--ui=false'],
    ...['--silent=false', '--browser.headless'],
  ],
  foundNoTest: /No test files found/,
};
