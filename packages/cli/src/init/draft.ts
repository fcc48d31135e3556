// Changes to files that are planned. Nothing reaches the disk before `apply`, which writes all of them or none.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '@liveseam/protocol';
import { Refusal } from '../command';
import { CannotEdit } from '../config/config-file';
import { checkUnchanged, diffOf, readText, replaceFile } from '../source/files';
import { ownAmong } from '../source/own-files';
import { foldersUpFrom, nameFrom } from '../source/paths';
import type { Project } from './project';

/** The path without any link in it. The file need not exist. */
const realPathOf = (path: string): string =>
  fs.existsSync(path) ? fs.realpathSync(path) : join(realPathOf(dirname(path)), basename(path));

const holds = (file: string, text: string | undefined): boolean =>
  attempt(() => checkUnchanged(file, text) ?? true) === true;

function put(file: string, before: string | undefined, after: string | undefined): void {
  if (after !== undefined) return replaceFile(file, before, after);
  checkUnchanged(file, before);
  fs.unlinkSync(file);
}

/** Throughout, a text that is undefined stands for a file that is not there. */
export class Draft {
  /** Configs that have Liveseam's lines, in code that cannot be followed. Only the proof can tell that they work. */
  readonly unfollowed = new Set<string>();
  private readonly before = new Map<string, string | undefined>();
  private after = new Map<string, string | undefined>();
  /** The files that `apply` has changed, the latest first, with the mode of each that it has removed. */
  private readonly applied: { file: string; mode?: number }[] = [];
  private readonly newFolders: string[] = [];

  constructor(readonly project: Project) {}

  nameOf = (file: string): string => nameFrom(this.project.root, file);

  /** The file's text with the changes that are planned so far. */
  textOf = (file: string): string | undefined =>
    this.after.has(file) ? this.after.get(file) : this.original(file);

  /** Plans a change. Throws `CannotEdit` unless both the file and what it links to are the project's own. */
  write(file: string, text: string | undefined): void {
    if (text === this.textOf(file)) return;
    const root = realPathOf(this.project.root);
    const paths = [join(realPathOf(dirname(file)), basename(file)), realPathOf(file)];
    const own = ownAmong(root, paths).filter((path) => !nameFrom(root, path).includes('node_modules/'));
    if (own.length < paths.length)
      throw new CannotEdit(file, 'is ignored by Git, or belongs to another project');
    this.after.set(file, text);
  }

  /** Keeps none of the changes of a step that throws. */
  allOrNone(step: () => void): void {
    const kept = new Map(this.after);
    try {
      step();
    } catch (error) {
      this.after = kept;
      throw error;
    }
  }

  changedFiles = (): string[] => [...this.after.keys()];

  diff = (): string =>
    [...this.after]
      .map(([file, text]) => diffOf(this.nameOf(file), this.before.get(file) ?? '', text ?? ''))
      .join('');

  apply(): void {
    for (const [file, text] of this.after) {
      try {
        const mode = text === undefined ? fs.statSync(file).mode : undefined;
        this.newFolders.push(...foldersUpFrom(dirname(file)).filter((folder) => !fs.existsSync(folder)));
        fs.mkdirSync(dirname(file), { recursive: true });
        put(file, this.before.get(file), text);
        this.applied.unshift({ file, mode });
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        const outcome = this.undo() ?? 'Nothing was changed.';
        throw new Refusal(`${this.nameOf(file)} cannot be written (${code ?? message}). ${outcome}`);
      }
    }
  }

  /**
   * Puts the files back. If someone has changed one of them since, it leaves all of them, and gives a message that says
   * so. Half an undo could lose settings that have moved from one file to another.
   */
  undo(): string | undefined {
    const left = this.applied.filter(({ file }) => !holds(file, this.before.get(file)));
    const changed = left.filter(({ file }) => !holds(file, this.after.get(file)));
    const names = (some: typeof left): string => some.map(({ file }) => this.nameOf(file)).join(', ');
    if (changed.length > 0)
      return `Something else has changed ${names(changed)}, so what this command did to ${names(left)} stays in place.`;
    for (const { file, mode } of left) {
      put(file, this.after.get(file), this.before.get(file));
      if (mode !== undefined) fs.chmodSync(file, mode);
    }
    // This fails, as it should, for a folder in which someone has saved a file.
    for (const folder of this.newFolders) attempt(() => fs.rmdirSync(folder));
    return undefined;
  }

  private original(file: string): string | undefined {
    try {
      if (!this.before.has(file)) this.before.set(file, fs.existsSync(file) ? readText(file) : undefined);
    } catch (error) {
      throw new CannotEdit(file, `cannot be read as UTF-8 text (${(error as NodeJS.ErrnoException).code})`);
    }
    return this.before.get(file);
  }
}
