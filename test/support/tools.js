// Where the installed runners and libraries are, and how a temporary project gets them.
const { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } = require('node:fs');
const { dirname, join } = require('node:path');

const ROOT = join(__dirname, '..', '..');
const MATRIX = join(ROOT, 'test', 'matrix');

/** `{ name: folder }` for everything in a folder's node_modules. */
function packagesIn(folder) {
  const modules = join(folder, 'node_modules');
  const names = readdirSync(modules)
    .filter((name) => !name.startsWith('.') && name !== '@liveseam')
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(modules, name)).map((each) => `${name}/${each}`) : [name],
    );
  return Object.fromEntries(names.map((name) => [name, join(modules, name)]));
}

/** The folder of a package, as code in `from` would find it. */
function packageFolder(name, from = join(ROOT, 'test')) {
  for (let folder = from; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'node_modules', name))) return join(folder, 'node_modules', name);
  }
  throw new Error(`${name} is not installed for ${from}`);
}

/** Links for `createProject` to packages of test/matrix, or of one of its workspaces such as 'jest-29'. */
const fromMatrix = (names, workspace = '.') =>
  Object.fromEntries(names.map((name) => [name, packageFolder(name, join(MATRIX, workspace))]));

function linkPackages(folder, packages) {
  for (const [name, target] of Object.entries(packages)) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(target, link, 'junction');
  }
}

/** The script behind a package's command. */
function binOf(name, from, command = name.split('/').at(-1)) {
  const folder = packageFolder(name, from);
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return join(folder, typeof bin === 'string' ? bin : (bin[command] ?? Object.values(bin)[0]));
}

module.exports = { MATRIX, ROOT, binOf, fromMatrix, linkPackages, packageFolder, packagesIn };
