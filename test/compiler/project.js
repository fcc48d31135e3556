// Temporary projects, and real processes that compile their files.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { binOf } = require('../support');

const CHECKOUT = path.resolve(__dirname, '../..');
const folders = [];

afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

function temporaryFolder() {
  const folder = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'liveseam-cache-')));
  folders.push(folder);
  return folder;
}

/** A link to an installed package becomes a junction, which Windows lets anyone make. */
function copyWithLinks(from, to) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [from, to].map((folder) => path.join(folder, entry.name));
    const target = entry.isSymbolicLink() && fs.readlinkSync(source);
    if (target) fs.symlinkSync(target, copy, path.isAbsolute(target) ? 'junction' : undefined);
    else if (entry.isDirectory()) copyWithLinks(source, copy);
    else fs.copyFileSync(source, copy);
  }
}

/** On Windows, only Developer Mode or an administrator may make a link that is not a junction. */
function mayMakeLinks() {
  try {
    fs.symlinkSync('target', path.join(temporaryFolder(), 'link'));
    return true;
  } catch (error) {
    if (error.code === 'EPERM') return false;
    throw error;
  }
}

class Project {
  constructor(root) {
    this.root = root;
    this.cache = this.path('node_modules/.cache/liveseam');
  }

  path(name) {
    return path.join(this.root, name);
  }

  bin(tool) {
    return binOf(tool, CHECKOUT);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), typeof content === 'string' ? content : JSON.stringify(content));
    }
    return this;
  }

  install(name, target = path.join(CHECKOUT, 'node_modules', name)) {
    const link = this.path(`node_modules/${name}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(target, link, 'junction');
    return this;
  }

  /** The same files elsewhere, with new times, as after a fresh clone and a restored cache. */
  clone() {
    const root = path.join(temporaryFolder(), 'a clone #2 100% 新しいチェックアウト');
    copyWithLinks(this.root, root);
    return new Project(root);
  }

  cacheFiles() {
    return fs.readdirSync(this.cache).map((name) => path.join(this.cache, name));
  }

  node(parameters, { env, cwd = '.' } = {}) {
    const inherited = {
      ...process.env,
      NODE_ENV: undefined,
      BABEL_ENV: undefined,
      LIVESEAM_CACHE: undefined,
      NODE_EXTRA_CA_CERTS: undefined,
    };
    const options = { cwd: this.path(cwd), env: { ...inherited, ...env }, maxBuffer: 1 << 26 };
    return new Promise((resolve) => {
      execFile(process.execPath, parameters, options, (error, stdout, stderr) =>
        resolve({ error, stdout, stderr }),
      );
    });
  }

  /** Runs a function, given as source or as itself, in a new process. It gets the helpers of driver.js. */
  async run(script, { flags = [], ...options } = {}) {
    const { error, stdout, stderr } = await this.node(
      [...flags, require.resolve('./driver.js'), this.path('node_modules/liveseam'), String(script)],
      options,
    );
    if (error || stderr) throw new Error(stderr || String(error));
    return JSON.parse(stdout);
  }

  /** What `main.js` exports once compiled, and whether that took Babel. */
  main(options) {
    return this.run(({ evaluate }) => evaluate('main.js'), options);
  }
}

function createProject(files) {
  const project = new Project(path.join(temporaryFolder(), 'project'));
  return project.write({ 'package.json': { name: 'shop' }, ...files }).install('liveseam', CHECKOUT);
}

/** The source of a Babel plugin that replaces the name WORD with the value of an expression. */
const wordPlugin = (expression) => `({ types }) => ({ visitor: { Identifier(path, state) {
  if (path.node.name === 'WORD') path.replaceWith(types.stringLiteral(String(${expression})));
} } })`;

const MAIN = `module.exports = typeof WORD === 'undefined' ? 'untouched' : WORD;`;
const cold = (value) => ({ value, startedThread: true });
const warm = (value) => ({ value, startedThread: false });

module.exports = { CHECKOUT, MAIN, cold, createProject, mayMakeLinks, temporaryFolder, warm, wordPlugin };
