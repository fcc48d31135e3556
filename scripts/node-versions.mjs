// The versions of Node that the matrix and the benchmarks run on, and where each comes from.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** By major version: the newest that conda-forge had when this was last updated. */
export const MAIN_VERSIONS = { 22: '22.22.3', 24: '24.16.0', 26: '26.10.0' };

/**
 * The oldest version of each line in `engines`, and both sides of each change in `hook-style.ts` of host-node.
 * 22.22.3 is such a side too, and belongs here once it is no longer a main version.
 */
export const EDGE_VERSIONS = [
  ...['20.19.0'],
  ...['22.12.0', '22.14.0', '22.15.0', '22.22.2'],
  ...['23.0.0', '23.4.0', '23.5.0'],
  ...['24.0.0', '24.11.0', '24.11.1'],
  ...['25.0.0', '25.1.0'],
  ...['26.0.0'],
];

// conda-forge lacks the other versions, and no later one can stand in for an edge. Only for that reason do they
// come from a third party's npm package, which test/matrix/package.json pins as `node-<version>`.
const FROM_CONDA_FORGE = [...Object.values(MAIN_VERSIONS), '22.12.0', '22.22.2', '24.11.1'];

const reportsVersion = (node, version) =>
  spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout?.trim() === `v${version}`;

function stop(message) {
  console.error(message);
  process.exit(1);
}

function installFromCondaForge(version, folder) {
  console.log(`Installing Node ${version} from conda-forge into ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  const args = ['create', '--yes', '--quiet', '--prefix', folder, ...channel, `nodejs=${version}`];
  const { error, status } = spawnSync('micromamba', args, { stdio: 'inherit' });
  if (error?.code === 'ENOENT')
    stop(`Node ${version} comes from conda-forge. Install micromamba, put it on PATH, and run this again.`);
  if (status !== 0) stop(`micromamba could not install Node ${version} from conda-forge.`);
}

/** The path of that Node's binary. One from conda-forge is installed when it is first asked for. */
export function provideNode(version) {
  if (!FROM_CONDA_FORGE.includes(version))
    return join(root, 'test', 'matrix', 'node_modules', `node-${version}`, 'bin', 'node');
  const folder = join(root, '.nodes', version);
  const node = join(folder, 'bin', 'node');
  if (!reportsVersion(node, version)) installFromCondaForge(version, folder);
  // The tests put this folder first on PATH, and must find the same npm on every Node.
  for (const command of ['npm', 'npx']) rmSync(join(folder, 'bin', command), { force: true });
  return node;
}
