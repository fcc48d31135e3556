// The project's modules that Node loads, and not Vite: .cjs files, whatever is required, and externalised files.
import { OWN_FOLDER } from '@liveseam/commonjs';
import { forgetModule, loadedModules } from '@liveseam/commonjs/internals';
import { idOfFile, nodeSystem, urlOfId } from '@liveseam/node-system';
import { isInPackage } from '@liveseam/protocol';

/** A native addon cannot be loaded twice. */
export const isProjects = (id: string): boolean =>
  !isInPackage(id) && !id.startsWith(OWN_FOLDER) && !id.endsWith('.node');

export class ModulesInNode {
  private readonly runners = new Set(loadedModules());
  private readonly imported = new Set<string>();
  /** How often each CommonJS module has been removed from Node's cache. */
  private readonly removals = new Map<string, number>();

  /** Node keeps what an `import` gave by its URL, so a module that is to run again needs a new one. */
  addressFor(id: string, address: string): string {
    this.imported.add(id);
    return this.removals.has(id) ? `${urlOfId(id)}?liveseam-run=${this.removals.get(id)}` : address;
  }

  private noteRemoved(id: string): void {
    this.imported.delete(id);
    this.removals.set(id, (this.removals.get(id) ?? 0) + 1);
  }

  /** Returns the ids of the ES modules, which Node never unloads. */
  forgetAll(): string[] {
    for (const module of loadedModules()) {
      const id = idOfFile(module.filename ?? '');
      if (!module.filename || this.runners.has(module) || !isProjects(id)) continue;
      forgetModule(module);
      if (nodeSystem.isNamespace(module.exports)) this.imported.add(id);
      else this.noteRemoved(id);
    }
    // Node has removed a CommonJS module that threw as it loaded, but keeps the error for the same URL.
    for (const id of this.imported) if (id.endsWith('.cjs') || this.removals.has(id)) this.noteRemoved(id);
    const left = [...this.imported];
    this.imported.clear();
    return left;
  }
}
