// The transformer that `withLiveseam` puts first. It runs the user's own transformer, and then our plugin on the
// result. Runs in Jest's workers, outside the sandbox.
import { createHash } from 'node:crypto';
import nodeModule from 'node:module';
import { join } from 'node:path';
import { optsOut, type Settings, settingsAt } from '@liveseam/babel-plugin/files';
import { compileWith } from '@liveseam/compiler';
import { inlineComment } from '@liveseam/compiler/source-maps';
import { explainSkip } from '@liveseam/node-system';
import { BUILD, decodeOptions, encodeOptions, remember } from '@liveseam/protocol';
import type { Staged, StageRequest } from '../babel-job';
import type { StageOptions } from '../stage-options';
import { awaitKey, awaitOutput, type Call, type Output, readCall, type Transformer } from './jest-types';
import { aliasesAmong, instrument, type Mapped, readOutput } from './users-output';
import { type UsersTransformer, usersTransformerFor } from './users-transformer';

const JOB = join(__dirname, 'liveseam-jest-job.js');

/** One call from Jest, with the user's transformer for that file, if there is one, and our settings for its project. */
type Task = Call & { users: UsersTransformer | undefined; settings: Settings };

/** What Jest does with a file that no transformer takes. */
function untransformed({ source, file }: Call): string {
  const stripsTypes = /\.[cm]?ts$/.test(file) && 'stripTypeScriptTypes' in nodeModule;
  return stripsTypes ? nodeModule.stripTypeScriptTypes(source) : source;
}

/**
 * Jest adds nothing to the key that a transformer gives, and the user's may give none. So ours has to cover everything.
 */
function keyOf({ source, file, options, settings }: Task, usersKey = ''): string {
  const { configString, instrument: isCounted, supportsStaticESM } = options;
  const ours = encodeOptions(settings.options);
  const parts = [BUILD, ours, usersKey, file, configString, isCounted, supportsStaticESM, source];
  return createHash('sha1').update(parts.join('\0')).digest('hex');
}

/** Gives undefined for a file that the plugin leaves alone. */
function runPlugin({ code: source, map }: Mapped, task: Task): Mapped | undefined {
  const { file, users, settings } = task;
  // The comment is looked for in the original, since the user's transformer may have dropped it.
  const reason = optsOut(task.source) ? 'it has a liveseam-ignore comment' : settings.skipReason(file);
  if (explainSkip(file, reason)) return undefined;
  const isModule = task.options.supportsStaticESM === true;
  const request = { file, source, map, isModule, options: settings.optionsFor(file) };
  const run = (aliases: StageRequest['aliases']): Staged | undefined =>
    compileWith<StageRequest, Staged | undefined>(JOB, { ...request, aliases });
  // The first run tells which paths the file gives to the API. Few files have an alias among them, and need a second.
  const staged = run([]);
  const aliases = staged && users ? aliasesAmong(staged.paths, users, task) : [];
  return aliases.length > 0 ? run(aliases) : staged;
}

function finish(task: Task, given: Output | string): Output {
  const output = typeof given === 'string' ? { code: given } : given;
  // Jest has an error of its own for a transformer that gives no code.
  if (typeof output?.code !== 'string') return output;
  const needsCounters = task.options.instrument && !task.users?.transformer.canInstrument;
  const counted = needsCounters ? instrument(output, task) : undefined;
  const { code, map } = runPlugin(counted ?? readOutput(output), task) ?? counted ?? {};
  if (code === undefined) return output;
  // Jest reads `map`, and a debugger reads the comment.
  return map ? { code: `${code}\n${inlineComment(map)}`, map } : { code };
}

export function createTransformer({ options, fallback }: StageOptions): Transformer {
  const settingsByRoot = new Map<string, Settings>();
  function taskFor(call: Call): Task {
    const { rootDir } = call.options.config;
    const settings = remember(settingsByRoot, rootDir, () => settingsAt(rootDir, decodeOptions(options)));
    return { ...call, settings, users: usersTransformerFor(call, fallback) };
  }

  return {
    canInstrument: true,

    getCacheKey(...args) {
      const task = taskFor(readCall(args));
      return keyOf(task, task.users?.transformer.getCacheKey?.(...task.users.args));
    },

    async getCacheKeyAsync(...args) {
      const task = taskFor(readCall(args));
      return keyOf(task, task.users && (await awaitKey(task.users.transformer, task.users.args)));
    },

    process(...args) {
      const task = taskFor(readCall(args));
      const { users } = task;
      return finish(task, users ? users.transformer.process!(...users.args) : untransformed(task));
    },

    async processAsync(...args) {
      const task = taskFor(readCall(args));
      const { users } = task;
      return finish(task, users ? await awaitOutput(users.transformer, users.args) : untransformed(task));
    },
  };
}

export default { createTransformer };
