// Where test files share a process, each loads its own copy of every module that leads to its mocks. Without Liveseam
// Node would read that module and resolve its imports once, so its copies do that once too, until the file changes.
import type { LoadFnOutput, ResolveFnOutput } from 'node:module';
import { remember } from '@liveseam/protocol';
import { withoutCopyMark } from '@liveseam/routing/hooks';
import { compiler } from './compile-file';

export interface CopiedModule {
  loaded?: Partial<LoadFnOutput>;
  /** Where its static imports led, by their paths. */
  resolutions: Map<string, ResolveFnOutput>;
}

export class CopiedModules {
  /** By file, and then by URL, since a query makes another module. */
  private readonly inFile = compiler.memoisedByFile(() => new Map<string, CopiedModule>());

  /** What the earlier copies of the module have learnt. Undefined if it has no file to check that against. */
  find(copyUrl: string, file: string): CopiedModule | undefined {
    const modules = this.inFile(file);
    return modules && remember(modules, withoutCopyMark(copyUrl), () => ({ resolutions: new Map() }));
  }
}
