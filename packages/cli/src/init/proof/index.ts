// Proves a set-up: writes a test, has the project's own runner run it, and removes it.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '@liveseam/protocol';
import { Draft } from '../draft';
import type { Project } from '../project';
import type { Ask, Runner, Start } from '../runners/runner';
import { commandLineOf } from './command-line';
import { placesFor } from './places';
import { type Outcome, run } from './run';
import { expectedIn, type Receipt, sampleFiles } from './sample';

/** Each try starts the runner. */
const MOST_TRIES = 8;

/** A runner may print a banner or a warning around its JSON, which is on one line or starts and ends at the margin. */
const JSON_IN_OUTPUT = /^\[(".*")?\]$|^[[{]$[^]*^[\]}]$/m;

const randomName = (): string => randomUUID().slice(0, 8);

/** Undefined if one of the files may not be written, as in a folder that Git ignores. */
const draftOf = (project: Project, cwd: string, files: Record<string, string>): Draft | undefined =>
  attempt(() => {
    const draft = new Draft(project);
    for (const [name, text] of Object.entries(files)) draft.write(join(cwd, name), text);
    return draft;
  });

/** Gives what went wrong, or nothing if the test ran and passed. Rejects if the signal is aborted. */
export async function prove(
  project: Project,
  runner: Runner,
  start: Start,
  signal: AbortSignal,
): Promise<string | undefined> {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'liveseam-init-'));
  const litter = (runner.litter ?? [])
    .map((name) => join(start.cwd, name))
    .filter((path) => !fs.existsSync(path));
  const runWith = (args: string[]): Promise<Outcome> => run(commandLineOf(start, args, scratch), signal);
  // A runner that prints no JSON has a fault, which the proof then meets and shows.
  const ask: Ask = (args) =>
    runWith(args).then(({ stdout }) => attempt(() => JSON.parse(JSON_IN_OUTPUT.exec(stdout)![0])));
  const stem = `liveseam-${randomName()}`;
  const receipt: Receipt = { path: join(scratch, 'receipt'), fromMock: randomName(), fromSpy: randomName() };
  try {
    const search = (await runner.search?.(new Draft(project), start, ask)) ?? {};
    let tries = 0;
    for (const place of placesFor(start, search, stem)) {
      const files = draftOf(project, start.cwd, sampleFiles(place, stem, runner, receipt));
      if (!files) continue;
      if (++tries > MOST_TRIES) break;
      console.log(`Running ${place.file} with ${runner.title}...`);
      const args = runner.argumentsFor(start, place.file, scratch);
      files.apply();
      const { hasPassed, output } = await runWith(args).finally(() => {
        const kept = files.undo();
        if (kept) console.error(kept);
      });
      const written = fs.existsSync(receipt.path) ? fs.readFileSync(receipt.path, 'utf8') : output;
      const hasRun = written.includes(expectedIn(receipt));
      if (hasRun && hasPassed) return undefined;
      if (!hasRun && runner.foundNoTest?.test(output)) continue;
      const verdict = hasPassed ? 'ended without having run the test' : 'failed';
      return `${runner.title} ${verdict}:\n\n${output.trimEnd().replace(/^(?=.)/gm, '  ')}`;
    }
    return `No place was found for a test that ${runner.title} takes and Git does not ignore. Add a test, as a model.`;
  } finally {
    for (const path of [scratch, ...litter]) fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  }
}
