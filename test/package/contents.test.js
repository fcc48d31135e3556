// What `npm pack` makes.
const { readFileSync, readdirSync } = require('node:fs');
const { isBuiltin } = require('node:module');
const { join, sep } = require('node:path');
const { parseSync, types } = require('@babel/core');
const { ROOT, createProject, expectSuccess, packed } = require('../support');

const { folder, tarball } = packed();
const read = (file) => readFileSync(join(folder, file), 'utf8');
const manifest = JSON.parse(read('package.json'));
const files = readdirSync(folder, { recursive: true })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => /\.|LICENSE/.test(file));
const scripts = files.filter((file) => /\.m?js$/.test(file));

const packageOf = (specifier) => specifier.match(/^(@[^/]+\/)?[^/]+/)[0];

function specifiersIn(file) {
  const found = [];
  const options = { configFile: false, babelrc: false, sourceType: 'unambiguous' };
  types.traverseFast(parseSync(read(file), options), ({ source, callee, arguments: args }) => {
    const loads = callee?.type === 'Import' || /^_*require(Own|Outside)?\d*$/.test(callee?.name);
    found.push((loads ? args[0] : source)?.value);
  });
  return found.filter((specifier) => typeof specifier === 'string');
}

test.concurrent('publint finds nothing', async () => {
  const project = createProject();
  const { output } = await project.node([
    project.bin('publint'),
    'run',
    tarball,
    '--strict',
    '--level=warning',
  ]);
  expect(output).toContain('All good!');
});

test.concurrent('are-the-types-wrong finds nothing', async () => {
  const project = createProject();
  const attw = (...args) =>
    project.node([project.bin('@arethetypeswrong/cli'), tarball, '--no-definitely-typed', ...args]);
  const { stdout } = await attw('--format=json');
  expect(JSON.parse(stdout).problems).toEqual({});
});

test('it ships code, types, licences and the README, and nothing else', () => {
  const wanted =
    /^(package\.json|README\.md|LICENSE|runtime\/package\.json|dist\/THIRD-PARTY-LICENSES\.txt|dist\/.*\.(m?js|d\.m?ts))$/;
  expect(files.filter((file) => !wanted.test(file))).toEqual([]);
});

test('it names no script that a package manager runs, or warns of, as it installs a dependency', () => {
  expect(Object.keys(manifest.scripts).filter((name) => /^((pre|post)?install|prepare)$/.test(name))).toEqual(
    [],
  );
});

test('every entry point and command leads to a file', () => {
  const targets = (entry) => (typeof entry === 'string' ? [entry] : Object.values(entry).flatMap(targets));
  expect(targets(manifest.exports).filter((target) => !files.includes(target.slice(2)))).toEqual([]);
  expect(files).toEqual(expect.arrayContaining(Object.values(manifest.bin)));
});

test('it declares every package that it imports, and imports every one that it depends on', () => {
  const imported = scripts.flatMap(specifiersIn).filter((each) => !each.startsWith('.') && !isBuiltin(each));
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  // Jest itself answers this import, and only code that runs inside Jest makes it.
  const provided = ['@jest/globals', manifest.name];
  const packages = [...new Set(imported.map(packageOf))];
  expect(packages.filter((name) => ![...declared, ...provided].includes(name))).toEqual([]);
  expect(packages).toEqual(expect.arrayContaining(Object.keys(manifest.dependencies)));
});

test('it carries its own licence and that of every package that it bundles', () => {
  expect(read('LICENSE')).toContain('MIT License');
  // esbuild starts each bundled file with a comment that holds its path.
  const paths = scripts.flatMap((file) => read(file).match(/(?<=^\s*\/\/ \S*node_modules\/)\S+$/gm) ?? []);
  const bundled = [...new Set(paths.map(packageOf))];
  expect(bundled).toContain('jest-mock');
  const licensed = read('dist/THIRD-PARTY-LICENSES.txt').match(/^\S+(?= \d+\.\d+\.\d+$)/gm);
  expect(licensed).toEqual(expect.arrayContaining(bundled));
});

test('no file holds the path of the checkout', () => {
  expect(files.filter((file) => read(file).includes(ROOT + sep))).toEqual([]);
});

test('no lock file names a registry', async () => {
  const { stdout } = expectSuccess(
    await createProject().run('git', ['ls-files', '*package-lock.json'], { cwd: ROOT }),
  );
  const locks = stdout.trim().split('\n');
  expect(locks).toContain('package-lock.json');
  expect(locks.filter((lock) => /"resolved": "https?:/.test(readFileSync(join(ROOT, lock), 'utf8')))).toEqual(
    [],
  );
});
