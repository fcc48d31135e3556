// Real installs with npm, from sources that have never been built, into a project that has nothing else.
const { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { blocksOf, filesIn } = require('../../docs/markdown');
const { ONLINE, ROOT, expectSuccess, run } = require('../../support');
const { warningsIn } = require('../warnings');

const example = blocksOf('README.md');
const commands = example
  .filter(({ language }) => language === 'sh')
  .flatMap(({ code }) => code.trim().split('\n'));

// These spare the registry, and hide no warning about a package.
const env = {
  ...ONLINE,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

const git = async (cwd, ...args) => expectSuccess(await run('git', args, { cwd })).stdout;

function writeFiles(folder, files) {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
}

/** `{ path: text }` for the working tree, so that changes not yet committed are tested too. */
async function readWorkingTree() {
  const listed = await git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  const files = listed.split('\0').filter((file) => file && existsSync(join(ROOT, file)));
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(ROOT, file), 'utf8')]));
}

/** Two folders side by side, as the README has them: the sources, and a project with the example's files. */
function createFolders(sources) {
  const parent = mkdtempSync(join(process.env.LIVESEAM_TEST_FOLDER, 'install-'));
  const [checkout, project] = [join(parent, 'liveseam'), join(parent, 'shop')];
  writeFiles(checkout, sources);
  writeFiles(project, filesIn(example));
  return { checkout, project };
}

async function expectExamplePasses(cwd, lines) {
  let output;
  for (const line of lines) {
    const [program, ...args] = line.split(' ');
    ({ output } = expectSuccess(await run(program, args, { cwd, env })));
    expect({ line, warnings: warningsIn(output) }).toEqual({ line, warnings: [] });
  }
  expect(output).toContain('charges the total');
  expect(output).toMatch(/ pass 1$/m);
}

test.concurrent("the README's example passes as it is printed, with no warning", async () => {
  expect(example.filter(({ file, language }) => !file && language !== 'sh')).toEqual([]);
  const sources = await readWorkingTree();
  const { checkout, project } = createFolders(sources);
  await expectExamplePasses(project, commands);
  const changed = (file) => readFileSync(join(checkout, file), 'utf8') !== sources[file];
  expect(Object.keys(sources).filter(changed)).toEqual([]);
});

test.concurrent('it installs with no warning from a git URL, whose sources have CRLF', async () => {
  // Without .gitattributes, nothing tells Git to change the line endings.
  const sources = Object.entries(await readWorkingTree())
    .filter(([file]) => file !== '.gitattributes')
    .map(([file, text]) => [file, text.replace(/\r?\n/g, '\r\n')]);
  const { checkout, project } = createFolders(Object.fromEntries(sources));
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  await git(checkout, 'init');
  await git(checkout, 'add', '.');
  await git(checkout, ...author, 'commit', '--no-gpg-sign', '-m', 'Copy');

  const install = `npm install --save-dev git+${pathToFileURL(checkout)}`;
  await expectExamplePasses(project, ['npm init --yes', install, commands.at(-1)]);
});
