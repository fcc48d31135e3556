// node scripts/install.mjs <folder...> installs what each folder's lock file lists, unless it is there.
// It runs before anything is installed, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const packagesIn = (lock) => (existsSync(lock) ? JSON.parse(readFileSync(lock, 'utf8')).packages : {});

function isInstalled(folder) {
  const installed = packagesIn(join(folder, 'node_modules', '.package-lock.json'));
  return Object.entries(packagesIn(join(folder, 'package-lock.json'))).every(
    ([path, { version, optional, devOptional }]) =>
      path === '' || optional || devOptional || (path in installed && installed[path].version === version),
  );
}

for (const name of process.argv.slice(2)) {
  const cwd = join(root, name);
  if (isInstalled(cwd)) continue;
  console.log(`Installing the packages of ${cwd}`);
  // Windows finds npm only through a shell. `npm pack --dry-run` hands its flag down, but needs a real build.
  const command = 'npm install --no-save --no-dry-run --include=dev --no-audit --no-fund --loglevel=error';
  if (spawnSync(command, { cwd, shell: true, stdio: 'inherit' }).status !== 0) process.exit(1);
}
