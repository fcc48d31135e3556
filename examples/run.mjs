// node examples/run.mjs [name...] installs and tests the named examples, or all of them.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const examples = fileURLToPath(new URL('.', import.meta.url));
const root = join(examples, '..');

// Windows finds npm only through a shell.
const npm = (cwd, command) =>
  spawnSync(`npm ${command}`, { cwd, shell: true, stdio: 'inherit' }).status === 0;
const changedAt = (...path) => statSync(join(...path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function install(folder) {
  if (changedAt(folder, 'node_modules', '.package-lock.json') > changedAt(folder, 'package-lock.json'))
    return true;
  // Liveseam is a link to this checkout, which npm would build again for every example.
  return npm(folder, 'ci --include=dev --ignore-scripts --no-audit --no-fund');
}

function passes(name) {
  console.log(`\n# examples/${name}`);
  return install(join(examples, name)) && npm(join(examples, name), 'test');
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const all = readdirSync(examples).filter((name) => existsSync(join(examples, name, 'package.json')));
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = names.find((name) => !all.includes(name));
if (unknown !== undefined) fail(`There is no example "${unknown}". The examples are ${all.join(', ')}.`);
if (!existsSync(join(root, 'dist')))
  fail('Liveseam is not built. Run `npm install` in the root of the checkout.');

const failed = names.filter((name) => !passes(name));
if (failed.length > 0) fail(`\nFailed: ${failed.join(', ')}`);
