// Bun and Deno are runtimes that have a runner built in. Neither can measure coverage under Liveseam.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CannotEdit } from '../../config/config-file';
import { REGISTER } from '../edit/configs';
import { readList } from '../edit/lists';
import { addTestPreload } from '../edit/toml';
import { DENO_CONFIGS, firstExisting } from '../project';
import { addTestScript, insertAfter } from '../scripts/edit-script';
import { findFlag } from '../scripts/flags';
import type { Runner, Start } from './runner';
import { isRegistered } from './shared';

const COVERAGE = 'measures coverage, which would stop a run under Liveseam';

const bunfigOf = ({ cwd, givenConfig }: Start): string => givenConfig ?? join(cwd, 'bunfig.toml');

export const bun: Runner = {
  name: 'bun',
  title: 'Bun',
  commands: ['bun'],
  valueFlags: 'r c preload require config env-file conditions define tsconfig-override',
  isStartedBy: ({ others }) => others[0]?.text === 'test',
  signs: ['bunfig.toml', 'bun.lock', 'bun.lockb'],
  switchOn(draft, start, all) {
    const file = bunfigOf(start);
    const text = draft.textOf(file) ?? '';
    if (/^[^#\n]*\bcoverage['"]?\s*=\s*true/m.test(text)) throw new CannotEdit(file, COVERAGE);
    if (isRegistered(start) && !findFlag(start, 'coverage')) return;
    // A preload in the config would also reach the other scripts that read the config.
    if (all.some((each) => bunfigOf(each) === file && findFlag(each, 'coverage')))
      throw new CannotEdit(draft.project.scriptsAt.file, `has a script that ${COVERAGE}`);
    draft.write(file, addTestPreload(file, text, REGISTER));
  },
  byHand:
    `Run the tests that mock without coverage, and with "--preload ${REGISTER}" or this in bunfig.toml, ` +
    `before your other preloads:\n\n  [test]\n  preload = ["${REGISTER}"]`,
  test: {
    from: 'bun:test',
    isNamespace: true,
    code: 'runner.test(title, () => runner.expect(check()).toBeUndefined());',
  },
  search: () => ({ skips: /(?<![._](test|spec))\.\w+$/ }),
  argumentsFor(start, file, scratch) {
    // No flag switches off the report that a config asks for, so Bun gets a copy of the config without it.
    const [config, copy] = [bunfigOf(start), join(scratch, 'bunfig.toml')];
    writeFileSync(
      copy,
      existsSync(config) ? readFileSync(config, 'utf8').replace(/^\s*junit\s*=.*/m, '') : '',
    );
    // Without the dot, Bun takes a path for a filter.
    return ['test', ...start.loadingFlags, `--config=${copy}`, `./${file}`];
  },
};

const PRELOAD = `--preload npm:${REGISTER}`;

export const deno: Runner = {
  name: 'deno',
  title: 'Deno',
  commands: ['deno'],
  valueFlags: 'c config preload import import-map location conditions',
  keepsFlag: (name) =>
    /^([AEINPRSW]|(no-)?((allow|deny|unstable)-.*|check|config|lock|env-file|node-modules-dir))$/.test(name),
  isStartedBy: ({ args }) => args[0]?.text === 'test',
  signs: [...DENO_CONFIGS],
  switchOn(draft, start) {
    const { file } = draft.project.scriptsAt;
    if (!start.word) return addTestScript(draft, `deno test -A ${PRELOAD}`);
    if (findFlag(start, 'coverage')) throw new CannotEdit(file, COVERAGE);
    if (isRegistered(start)) return;
    // Granting permissions is left to the user.
    if (!findFlag(start, 'A allow-all'))
      throw new CannotEdit(file, 'lacks the permissions that Liveseam needs');
    insertAfter(draft, start.args[0]!, PRELOAD);
  },
  byHand: `Start the tests that mock without --coverage, and with these flags first:\n\n  deno test -A ${PRELOAD}`,
  test: { code: 'Deno.test(title, () => check());' },
  search(draft, { cwd, givenConfig }) {
    const file = givenConfig ?? firstExisting(cwd, DENO_CONFIGS);
    return { patterns: file ? readList(draft, { file, under: ['test'] }, 'include') : [] };
  },
  argumentsFor: ({ loadingFlags }, file) => ['test', ...loadingFlags, file],
  foundNoTest: /No test modules found/,
};
