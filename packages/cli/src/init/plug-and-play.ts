// Under Yarn's Plug'n'Play there is no node_modules. The project's .pnp.cjs says where each package is.
import { existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';

interface PnpApi {
  setup(): void;
  resolveToUnqualified(request: string, issuer: string): string | null;
}

export interface PlugAndPlay {
  folderOf(name: string, from: string): string | undefined;
  /** What Yarn puts in NODE_OPTIONS for a script. */
  nodeOptions: string;
}

/** `folders` go from the project upwards. */
export function plugAndPlayIn(folders: string[]): PlugAndPlay | undefined {
  const top = folders.find((each) =>
    ['.pnp.cjs', 'node_modules/liveseam'].some((it) => existsSync(join(each, it))),
  );
  const file = top && join(top, '.pnp.cjs');
  if (!file || !existsSync(file)) return undefined;
  const api = require(file) as PnpApi;
  // `setup` lets Node read the packages' zip files. If Yarn has started this command, it has called that already.
  if (!process.versions.pnp) api.setup();
  const loader = join(dirname(file), '.pnp.loader.mjs');
  const forImports = existsSync(loader) ? ` --experimental-loader ${pathToFileURL(loader).href}` : '';
  return {
    nodeOptions: `--require ${JSON.stringify(file)}${forImports}`,
    folderOf(name, from) {
      try {
        const folder = api.resolveToUnqualified(name, from + sep);
        return folder && existsSync(folder) ? folder : undefined;
      } catch {
        // Yarn throws for a package that the project does not declare.
        return undefined;
      }
    },
  };
}
