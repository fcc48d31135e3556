import { dirname, resolve } from 'node:path';
import { foldersUpFrom, nameFrom } from '../../source/paths';
import { readList } from '../edit/lists';
import { firstExisting, isOlderThan } from '../project';
import { findFlag } from '../scripts/flags';
import type { Runner, Start } from './runner';
import { inFolder, withExtensions } from './shared';
import { configIn, existingConfigIn, switchOnVitest } from './vitest-config';

function rootAndConfigOf(start: Start): { root: string; file: string } {
  const root = resolve(start.cwd, findFlag(start, 'r root')?.value ?? '.');
  const given = findFlag(start, 'c config')?.value;
  // Before version 5, Vitest looks in the folders above too.
  const folders = isOlderThan(start.cwd, 'vitest', '5') ? foldersUpFrom(root) : [root];
  const found = given ? resolve(root, given) : folders.map(existingConfigIn).find(Boolean);
  return { root, file: found ?? configIn(root) };
}

/** Before Vitest 4, the list of projects could have a file of its own. */
const WORKSPACES = ['workspace', 'projects'].flatMap((name) =>
  withExtensions(`vitest.${name}`, 'ts mts cts js mjs cjs json'),
);

export const vitest: Runner = {
  name: 'vitest',
  title: 'Vitest',
  commands: ['vitest'],
  valueFlags: 'c r config configLoader root dir project workspace environment mode pool exclude',
  keepsFlag: (name) => /^(dom|globals|no-isolate|browser\..*)$/.test(name),
  isStartedBy: ({ args }) => !/^(bench|init|list|typecheck)$/.test(args[0]?.text ?? ''),
  signs: withExtensions('vitest.config', 'ts mts js mjs'),
  package: { name: 'vitest', oldest: '3' },
  switchOn(draft, start) {
    const { root, file } = rootAndConfigOf(start);
    const names = [findFlag(start, 'workspace')?.value ?? WORKSPACES].flat();
    const workspace = isOlderThan(start.cwd, 'vitest', '4') ? firstExisting(dirname(file), names) : undefined;
    switchOnVitest(draft, workspace ?? file, root);
  },
  byHand: `Add the plugin to every branch of Vitest's config, and to each project that does not extend it:

  import liveseam from 'liveseam/vite';

  plugins: [liveseam()],

For a config that comes from elsewhere, with mergeConfig from 'vitest/config':

  export default mergeConfig(config, { plugins: [liveseam()] });`,
  test: {
    from: 'vitest',
    isNamespace: true,
    code: 'runner.test(title, () => runner.expect(check()).toBeUndefined());',
  },
  async search(draft, start, ask) {
    const { root, file } = rootAndConfigOf(start);
    const listed = await ask<{ file: string }[]>(['list', ...start.loadingFlags, '--filesOnly', '--json']);
    const setting = (key: string): string[] => readList(draft, { file, under: ['test'] }, key);
    const dir = findFlag(start, 'dir')?.value ?? setting('dir')[0] ?? '.';
    const folder = nameFrom(start.cwd, resolve(root, ...setting('root'), dir)) || '.';
    const globs = [...setting('include'), ...setting('projects')].map((glob) => inFolder(folder, glob));
    const known = listed?.map((each) => nameFrom(start.cwd, each.file));
    return { known, patterns: [...globs, folder], needsImport: true, skips: /\.c[jt]s$/ };
  },
  argumentsFor: ({ loadingFlags }, file) => [
    ...['run', file, ...loadingFlags, '--coverage.enabled=false', '--typecheck.enabled=false'],
    ...['--reporter=default', '--ui=false', '--silent=false', '--browser.headless'],
  ],
  foundNoTest: /No test files found/,
};
