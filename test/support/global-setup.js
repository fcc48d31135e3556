// Packs the built package once per Jest run. Every temporary project lives in the same folder.
const { existsSync, mkdirSync, mkdtempSync, realpathSync, renameSync, readdirSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { extract } = require('tar');
const { expectSuccess, run } = require('./run');
const { ROOT, linkPackages, packagesIn } = require('./tools');

module.exports = async function globalSetup() {
  if (!existsSync(join(ROOT, 'dist'))) throw new Error('dist/ is missing. Run `npm run build` first.');
  const cwd = realpathSync.native(mkdtempSync(join(tmpdir(), 'liveseam-test-')));
  process.env.LIVESEAM_TEST_FOLDER = cwd;

  // npm runs on the Node of the outer PATH, and not on the one under test: on 23.0.0 it cannot pack.
  const pack = ['pack', '--ignore-scripts', '--silent', '--pack-destination', cwd];
  expectSuccess(await run('npm', pack, { cwd: ROOT, env: { PATH: process.env.PATH } }));
  renameSync(join(cwd, readdirSync(cwd)[0]), join(cwd, 'liveseam.tgz'));
  await extract({ file: join(cwd, 'liveseam.tgz'), cwd });

  // Projects are made below this folder, so that all of them find the tools through one set of links.
  mkdirSync(join(cwd, 'with-tools'));
  linkPackages(join(cwd, 'with-tools'), { ...packagesIn(join(ROOT, 'test')), ...packagesIn(ROOT) });
};
