// AVA and tap start Node for each test file, and their configs have a list of flags for it.
import { join } from 'node:path';
import { CannotEdit } from '../../config/config-file';
import { foldersUpFrom } from '../../source/paths';
import { REGISTER } from '../edit/configs';
import { addToList, readList, type SettingsAt } from '../edit/lists';
import { isOlderThan } from '../project';
import { insertAfter } from '../scripts/edit-script';
import { findFlag } from '../scripts/flags';
import type { Runner, Start } from './runner';
import { findSettings, inManifest, isRegistered, TYPESCRIPT, withExtensions } from './shared';

const IMPORT = `--import=${REGISTER}`;

/** AVA also looks for its config in the folders above. */
function avaConfigOf(start: Start): SettingsAt {
  const files = foldersUpFrom(start.cwd).flatMap((up) =>
    withExtensions(join(up, 'ava.config'), 'js cjs mjs'),
  );
  return findSettings(start, files, 'ava') ?? inManifest(start.cwd, 'ava');
}

export const ava: Runner = {
  name: 'ava',
  title: 'AVA',
  commands: ['ava'],
  valueFlags: 'config node-arguments timeout',
  keepsFlag: (name) => name === 'no-worker-threads',
  package: { name: 'ava' },
  switchOn(draft, start) {
    const at = avaConfigOf(start);
    const preloads = ['nodeArguments', 'require'].flatMap((key) => readList(draft, at, key));
    if (!isRegistered(start, preloads)) addToList(draft, at, 'nodeArguments', IMPORT);
  },
  byHand: `Put this first in the list "nodeArguments" of AVA's config:\n\n  "${IMPORT}"`,
  test: { from: 'ava', code: '(runner.default || runner)(title, (t) => t.notThrows(check));' },
  search(draft, start) {
    const { file, under } = avaConfigOf(start);
    // With @ava/typescript, AVA runs what tsc has made of a test, and a new test has not been compiled.
    const skips = draft.textOf(file)?.includes('rewritePaths') ? TYPESCRIPT : undefined;
    return { patterns: readList(draft, { file, under }, 'files'), skips };
  },
  argumentsFor: ({ loadingFlags }, file) => [file, ...loadingFlags],
  foundNoTest: /Couldn.t find any|did not match the/,
};

const tapConfigOf = (start: Start): SettingsAt =>
  findSettings(start, ['.taprc'], 'tap') ?? { file: join(start.cwd, '.taprc'), under: [] };

export const tap: Runner = {
  name: 'tap',
  title: 'tap',
  commands: ['tap'],
  valueFlags: 'node-arg rcfile tsconfig test-env',
  keepsFlag: (name) => name === 'ts' || name === 'jsx',
  isStartedBy: ({ args }) =>
    !/^(report|build|plugin|config|list|replay|repl|versions?)$/.test(args[0]?.text ?? ''),
  package: { name: 'tap' },
  switchOn(draft, start) {
    const at = tapConfigOf(start);
    // The flag takes the place of the config's list, and that list takes the place of one that the config extends.
    const hasFlag = findFlag(start, 'node-arg');
    const own = hasFlag ? [] : readList(draft, at, 'node-arg');
    if (isRegistered(start, own)) return;
    if (hasFlag) return insertAfter(draft, start.word!, `--node-arg=${IMPORT}`);
    if (own.length === 0 && readList(draft, at, 'extends').length > 0)
      throw new CannotEdit(at.file, 'may get "node-arg" from the config that it extends');
    addToList(draft, at, 'node-arg', IMPORT);
  },
  byHand: `Put this first in the list "node-arg" of tap's config:\n\n  "${IMPORT}"`,
  test: { from: 'tap', code: 'runner.test(title, async (t) => t.doesNotThrow(check));' },
  search: (draft, start) => ({
    patterns: ['files', 'include'].flatMap((key) => readList(draft, tapConfigOf(start), key)),
  }),
  argumentsFor: ({ cwd, loadingFlags }, file) =>
    isOlderThan(cwd, 'tap', '18')
      ? [...loadingFlags, '--no-coverage', '--no-check-coverage', '--reporter=tap', file]
      : [...loadingFlags, '--disable-coverage', '--allow-empty-coverage', '--reporter=tap', file],
  litter: ['.tap'],
};
