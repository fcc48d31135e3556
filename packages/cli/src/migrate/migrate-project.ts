// Decides about all files before any is written, since a set-up file's mock is also its tests' business.
import { readFileSync, realpathSync } from 'node:fs';
import { basename, parse as parsePath } from 'node:path';
import { remember } from '@liveseam/protocol';
import { parse } from '../source/parse';
import { readText } from '../source/files';
import { Refusal } from '../command';
import { MENTIONS_MOCKING, migrateFile, type Outcome, type Veto } from './migrate-file';
import { withProgress } from './progress';
import { Modules } from './project/modules';
import { vetoForSetUpFiles } from './set-up-files';
import { settleSharedMocks } from './shared-mocks';

export interface Failure {
  path: string;
  line?: number;
  problem: string;
}

const TEST_FILE = /[._-](test|spec)\.\w+$/;

export function describeFailure(path: string, error: unknown): Failure {
  if (error instanceof Refusal) throw error;
  const { code, loc, message } = error as NodeJS.ErrnoException & { loc?: { line: number } };
  if (code === 'ERR_ENCODING_INVALID_ENCODED_DATA')
    return { path, problem: 'it is not UTF-8. Save it as that' };
  const [firstLine] = message.replace(/^unknown( file)?: /, '').split('\n');
  return {
    path,
    line: loc?.line,
    problem: loc ? `it does not parse: ${firstLine!.replace(/\.? \(\d+:\d+\):?$/, '')}` : firstLine!,
  };
}

/** For a search, which needs no exact text. */
function roughTextOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

function readFile(path: string, modules: Modules, veto?: Veto): Outcome | undefined {
  if (MENTIONS_MOCKING.test(roughTextOf(path))) return migrateFile(path, readText(path), modules, veto);
  // A broken test may be one whose mocks we fail to see.
  if (TEST_FILE.test(path)) parse(path, readText(path));
  return undefined;
}

function vetoForVitest(path: string, modules: Modules): Veto | undefined {
  const folder = /\.cjs$/.test(path) && TEST_FILE.test(path) ? modules.packageAround(path) : undefined;
  const { test = '' } = ((folder && modules.manifestIn(folder)!.scripts) ?? {}) as { test?: string };
  return test.includes('vitest')
    ? () => 'Vite does not see a .cjs test file, so Liveseam would not start. Rename it to .js'
    : undefined;
}

/** The files that the user has not named, as they are. */
function readBystanders(paths: string[], modules: Modules): Outcome[] {
  return paths.flatMap((path) => {
    try {
      return MENTIONS_MOCKING.test(roughTextOf(path))
        ? migrateFile(path, readText(path), modules, () => 'it is not named')
        : [];
    } catch {
      return [];
    }
  });
}

/** Parses only the files that have the name in their text. */
function createImporterFinder(paths: string[], modules: Modules): (path: string) => string[] {
  const texts = new Map<string, string>();
  const textOf = (path: string): string => remember(texts, path, () => roughTextOf(path));
  return (path) => {
    const { name, dir } = parsePath(path);
    const mentions = (each: string): boolean =>
      textOf(each).includes(name === 'index' ? basename(dir) : name);
    const loadsIt = (each: string): boolean =>
      modules
        .outlineOf(modules.resolve(each, each))
        ?.imports.some((specifier) => modules.resolve(specifier, each).key === path) ?? false;
    return paths.filter((each) => mentions(each) && loadsIt(each));
  };
}

export function migrateProject(
  chosen: string[],
  projectFiles: string[],
): { outcomes: Outcome[]; failures: Failure[] } {
  const modules = new Modules();
  const veto = vetoForSetUpFiles(projectFiles, realpathSync('.'), modules);
  const outcomes: Outcome[] = [];
  const failures: Failure[] = [];
  for (const path of withProgress(chosen)) {
    try {
      const outcome = readFile(path, modules, vetoForVitest(path, modules) ?? veto);
      if (outcome) outcomes.push(outcome);
    } catch (error) {
      failures.push(describeFailure(path, error));
    }
  }
  const named = new Set(chosen);
  const bystanders = (): Outcome[] =>
    readBystanders(
      projectFiles.filter((each) => !named.has(each)),
      modules,
    );
  return {
    outcomes: settleSharedMocks(outcomes, {
      modules,
      importersOf: createImporterFinder(projectFiles, modules),
      readBystanders: bystanders,
    }),
    failures,
  };
}
