// Proves a set-up: writes a test, has the project's own runner run it, and removes it.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Draft } from '../draft';
import type { Project } from '../project';
import type { Runner } from '../runners/runner';
import type { Invocation } from '../scripts/invocations';
import { commandLineOf } from './command-line';
import { placesFor } from './places';
import { type Outcome, run } from './run';
import { expectedIn, type Receipt, sampleFiles } from './sample';

/** Each try starts the runner. */
const MOST_TRIES = 8;

const randomName = (): string => randomUUID().slice(0, 8);

async function whileFilesExist(
  cwd: string,
  files: Record<string, string>,
  litter: string[],
  use: () => Promise<Outcome>,
): Promise<Outcome> {
  const made = litter.map((name) => join(cwd, name)).filter((path) => !fs.existsSync(path));
  try {
    for (const [name, text] of Object.entries(files)) {
      const path = join(cwd, name);
      const newFolder = fs.mkdirSync(dirname(path), { recursive: true });
      if (newFolder) made.push(newFolder);
      fs.writeFileSync(path, text, { flag: 'wx' });
      made.push(path);
    }
    return await use();
  } finally {
    for (const path of made) fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Gives what went wrong, or nothing if the test ran and passed. Rejects if the signal is aborted. */
export async function prove(
  project: Project,
  runner: Runner,
  invocation: Invocation,
  signal: AbortSignal,
): Promise<string | undefined> {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'liveseam-init-'));
  const start = (args: string[]): Promise<Outcome> => run(commandLineOf(invocation, args, scratch), signal);
  const draft = new Draft(project);
  const stem = `liveseam-${randomName()}`;
  const receipt: Receipt = { path: join(scratch, 'receipt'), fromMock: randomName(), fromSpy: randomName() };
  try {
    const search = await runner.search({
      draft,
      invocation,
      ask: async (args) => (await start(args)).stdout,
    });
    let tries = 0;
    for (const place of placesFor(invocation.cwd, search, stem)) {
      if (++tries > MOST_TRIES) break;
      const { file } = place;
      console.log(`Running ${file} with ${runner.title}...`);
      const { hasPassed, output } = await whileFilesExist(
        invocation.cwd,
        sampleFiles(place, stem, runner, receipt),
        runner.litter ?? [],
        () => start(runner.argumentsFor({ draft, invocation, file, scratch })),
      );
      const written = fs.existsSync(receipt.path) ? fs.readFileSync(receipt.path, 'utf8') : output;
      const hasRun = written.includes(expectedIn(receipt));
      if (hasRun && hasPassed) return undefined;
      if (!hasRun && runner.foundNoTest?.test(output)) continue;
      const verdict = hasPassed ? 'ended without having run the test' : 'failed';
      return `${runner.title} ${verdict}:\n\n${output.trimEnd().replace(/^(?=.)/gm, '  ')}`;
    }
    return `No name was found for a test that ${runner.title}'s config takes. Add one test of your own, as a model.`;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
