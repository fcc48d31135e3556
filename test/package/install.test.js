// Real installs with npm, into a project that has nothing else.
const { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { ROOT, createProject, expectSuccess, packed, run } = require('../support');

const FILES = {
  'package.json': { name: 'shop', type: 'module' },
  'gateway.js': "export const charge = () => 'real'; throw new Error('the real module ran');",
  'checkout.js': "import { charge } from './gateway.js'; export const checkout = () => charge(5);",
  'checkout.test.js': `
    import assert from 'node:assert';
    import { test } from 'node:test';
    import { fn, mock } from 'liveseam';
    import { checkout } from './checkout.js';
    const charge = fn(() => 'paid');
    mock('./gateway.js', () => ({ charge }));
    test('charges', () => assert.deepEqual([checkout(), charge.mock.calls], ['paid', [[5]]]));`,
};

async function installAndTest(source) {
  const project = createProject(FILES, { bare: true });
  rmSync(project.path('node_modules'), { recursive: true });
  const flags = ['--save-dev', '--prefer-offline', '--no-audit', '--no-fund'];
  expectSuccess(await project.run('npm', ['install', ...flags, source]));
  const args = ['--import', 'liveseam/register', '--test', '--test-reporter=tap'];
  return expectSuccess(await project.node(args)).stdout;
}

/**
 * A repository that holds the working tree, so that changes not yet committed are tested too. Its lines end as on
 * Windows, and nothing tells Git to change them.
 */
async function commitWorkingTree() {
  const folder = mkdtempSync(join(process.env.LIVESEAM_TEST_FOLDER, 'repository-'));
  const git = async (cwd, ...args) => expectSuccess(await run('git', args, { cwd })).stdout;
  const listed = await git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0')) {
    if (!file || file === '.gitattributes' || !existsSync(join(ROOT, file))) continue;
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), readFileSync(join(ROOT, file), 'utf8').replace(/\r?\n/g, '\r\n'));
  }
  await git(folder, 'init');
  await git(folder, 'add', '.');
  await git(
    folder,
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Copy',
  );
  return folder;
}

test.concurrent('it works when installed from the tarball of npm pack', async () => {
  expect(await installAndTest(packed().tarball)).toContain('# pass 1');
});

test.concurrent(
  'it works when installed from a git URL, which has to build it, from sources with CRLF',
  async () => {
    expect(await installAndTest(`git+${pathToFileURL(await commitWorkingTree())}`)).toContain('# pass 1');
  },
);
