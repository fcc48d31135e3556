// Builds the released version from this repository's history, to measure against.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import tools from '../test/support/tools.js';
import { createFolder } from './measure.mjs';

const RELEASE = process.env.BENCH_RELEASE ?? '3913056';

/** Gives the package's folder. */
export function buildRelease() {
  const folder = createFolder('release');
  const archive = join(folder, 'release.tar');
  execFileSync('git', ['archive', `--output=${archive}`, RELEASE], { cwd: tools.ROOT });
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  execFileSync('npm', ['ci', '--no-audit', '--no-fund', '--loglevel=error'], { cwd: folder });
  return folder;
}
