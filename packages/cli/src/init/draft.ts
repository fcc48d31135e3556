// The edits that are planned. Nothing reaches the disk before `apply`, which writes all of them or none.
import { existsSync, rmSync } from 'node:fs';
import { Refusal } from '../command';
import { diffOf, readText, replaceFile } from '../source/files';
import { nameFrom } from '../source/paths';
import { type Project } from './project';

/** A file cannot be edited safely. The message says why, as the end of a sentence that starts with its name. */
export class CannotEdit extends Error {
  constructor(
    readonly file: string,
    reason: string,
  ) {
    super(reason);
  }
}

/** Undefined is a file that is not there. */
type Texts = Map<string, string | undefined>;

const put = (file: string, text: string | undefined): void =>
  text === undefined ? rmSync(file, { force: true }) : replaceFile(file, text);

export class Draft {
  private readonly before: Texts = new Map();
  private after: Texts = new Map();

  constructor(readonly project: Project) {}

  nameOf = (file: string): string => nameFrom(this.project.root, file);

  exists = (file: string): boolean =>
    this.after.has(file) ? this.after.get(file) !== undefined : existsSync(file);

  read(file: string): string {
    const text = this.after.has(file) ? this.after.get(file) : this.original(file);
    if (text === undefined) throw new CannotEdit(file, 'does not exist');
    return text;
  }

  /** Undefined removes the file. */
  write(file: string, text: string | undefined): void {
    this.original(file);
    this.after.set(file, text);
  }

  /** Keeps none of the edits of a step that throws. */
  attempt(step: () => void): void {
    const kept = new Map(this.after);
    try {
      step();
    } catch (error) {
      this.after = kept;
      throw error;
    }
  }

  textsRead = (): string[] => [...this.before.values()].filter((text) => text !== undefined);

  changedFiles = (): string[] =>
    [...this.after.keys()].filter((file) => this.after.get(file) !== this.before.get(file));

  diff = (): string =>
    this.changedFiles()
      .map((file) => diffOf(this.nameOf(file), this.before.get(file) ?? '', this.after.get(file) ?? ''))
      .join('');

  /** Gives a function that puts the files back. */
  apply(): () => void {
    const written: string[] = [];
    const undo = (): void => written.forEach((file) => put(file, this.before.get(file)));
    for (const file of this.changedFiles()) {
      try {
        put(file, this.after.get(file));
      } catch (error) {
        undo();
        const { code, message } = error as NodeJS.ErrnoException;
        throw new Refusal(
          `${this.nameOf(file)} cannot be written (${code ?? message}), so nothing was changed. ` +
            'Make it writable, or make the edit above yourself.',
        );
      }
      written.push(file);
    }
    return undo;
  }

  private original(file: string): string | undefined {
    try {
      if (!this.before.has(file)) this.before.set(file, existsSync(file) ? readText(file) : undefined);
    } catch (error) {
      throw new CannotEdit(file, `cannot be read as UTF-8 text (${(error as NodeJS.ErrnoException).code})`);
    }
    return this.before.get(file);
  }
}
