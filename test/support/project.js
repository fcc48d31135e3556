const { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { run, start } = require('./run');
const { ROOT, binOf, linkPackages, packageFolder } = require('./tools');

const inRunFolder = (name) => join(process.env.LIVESEAM_TEST_FOLDER, name);

/** The tarball that `npm pack` made, and its contents. */
const packed = () => ({ tarball: inRunFolder('liveseam.tgz'), folder: inRunFolder('package') });

function linksToRequiredPackages() {
  const { dependencies, peerDependencies } = require(join(ROOT, 'package.json'));
  const names = Object.keys({ ...dependencies, ...peerDependencies });
  return Object.fromEntries(names.map((name) => [name, packageFolder(name, ROOT)]));
}

/**
 * A temporary project with the packed package in node_modules/liveseam. It is removed when Jest ends,
 * unless LIVESEAM_TEST_KEEP is set.
 *
 * `files` is `{ path: text }`; an object is written as JSON. package.json defaults to `type: module`.
 * Every package of the root and of test/ can be imported. Options:
 * - `links`: `{ name: folder }` to add or override packages; see `fromMatrix`.
 * - `bare`: no packages but `links` and those that Liveseam requires.
 * - `name`: the start of the folder's name.
 */
function createProject(files = {}, { links = {}, bare = false, name = 'project' } = {}) {
  const root = mkdtempSync(join(inRunFolder(bare ? '.' : 'with-tools'), `${name}-`));
  const path = (...parts) => join(root, ...parts);
  function write(more) {
    for (const [file, content] of Object.entries(more)) {
      mkdirSync(dirname(path(file)), { recursive: true });
      writeFileSync(path(file), typeof content === 'string' ? content : JSON.stringify(content, null, 2));
    }
  }
  cpSync(packed().folder, path('node_modules', 'liveseam'), { recursive: true });
  linkPackages(root, { ...(bare && linksToRequiredPackages()), ...links });
  write({ 'package.json': { type: 'module' }, ...files });

  return {
    root,
    path,
    write,
    read: (file) => readFileSync(path(file), 'utf8'),
    /** Copies a folder's contents into the project. */
    copy: (folder, to = '.') => cpSync(folder, path(to), { recursive: true }),
    /** The script behind a package's command, for `node`. */
    bin: (tool, command) => binOf(tool, root, command),
    /** Runs this Node in the project, and gives `{ status, stdout, stderr, output }`. Options: `env`, `timeout`. */
    node: (args, options) => run(process.execPath, args, { cwd: root, ...options }),
    run: (command, args, options) => run(command, args, { cwd: root, ...options }),
    start: (args, options) => start(process.execPath, args, { cwd: root, ...options }),
  };
}

module.exports = { createProject, packed };
