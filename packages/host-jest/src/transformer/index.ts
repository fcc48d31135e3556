// The transformer that `withLiveseam` puts first. It runs the user's own, and then our stage on what that gives.
// Runs in Jest's workers, outside the sandbox.
import { createHash } from 'node:crypto';
import nodeModule from 'node:module';
import { join } from 'node:path';
import { optsOut, type Settings, settingsAt } from '@liveseam/babel-plugin/files';
import { compileWith } from '@liveseam/compiler';
import { asksForDebug, BUILD, decodeOptions, encodeOptions, remember } from '@liveseam/protocol';
import type { Staged, StageRequest } from '../babel-job';
import type { StageOptions } from '../stage-options';
import { aliasesAmong } from './aliases';
import { instrument } from './instrument';
import { awaitKey, awaitOutput, type Call, type Output, readCall, type Transformer } from './jest-types';
import { type Mapped, readOutput, withInlineMap } from './source-maps';
import { type UsersTransformer, usersTransformerFor } from './users-transformer';

const JOB = join(__dirname, 'liveseam-jest-job.js');

/** What Jest does with a file that no transformer takes. */
function untransformed({ source, file }: Call): string {
  const stripsTypes = /\.[cm]?ts$/.test(file) && 'stripTypeScriptTypes' in nodeModule;
  return stripsTypes ? nodeModule.stripTypeScriptTypes(source) : source;
}

class Stage {
  private readonly settingsByRoot = new Map<string, Settings>();

  constructor(private readonly given: StageOptions) {}

  private settingsFor({ options: { config } }: Call): Settings {
    const { rootDir } = config;
    return remember(this.settingsByRoot, rootDir, () =>
      settingsAt(rootDir, decodeOptions(this.given.options)),
    );
  }

  private reasonToSkip(call: Call): string | undefined {
    return optsOut(call.source)
      ? 'it has a liveseam-ignore comment'
      : this.settingsFor(call).skipReason(call.file);
  }

  /** Jest adds nothing to the key of a transformer that gives one, and the user's may give none. */
  keyOf(call: Call, usersKey = ''): string {
    const { source, file, options } = call;
    const { configString, instrument: isCounted, supportsStaticESM } = options;
    const ours = encodeOptions(this.settingsFor(call).options);
    const parts = [BUILD, ours, usersKey, file, configString, isCounted, supportsStaticESM, source];
    return createHash('sha1').update(parts.join('\0')).digest('hex');
  }

  private compile(
    { code: source, map }: Mapped,
    call: Call,
    users: UsersTransformer | undefined,
  ): Mapped | undefined {
    const { file, options } = call;
    const reason = this.reasonToSkip(call);
    if (reason && asksForDebug(process.env.DEBUG))
      process.stderr.write(`liveseam: ${file} is not compiled: ${reason}\n`);
    if (reason) return undefined;
    const ours = this.settingsFor(call).optionsFor(file);
    const request = { file, source, map, isModule: options.supportsStaticESM === true, options: ours };
    const run = (aliases: StageRequest['aliases']): Staged | undefined =>
      compileWith<StageRequest, Staged | undefined>(JOB, { ...request, aliases });
    const staged = run([]);
    const aliases = staged && users ? aliasesAmong(staged.paths, users, call) : [];
    return aliases.length > 0 ? run(aliases) : staged;
  }

  finish(call: Call, users: UsersTransformer | undefined, output: Output | string): Output | string {
    // Jest has its own words for a transformer that gives no code.
    if (typeof output !== 'string' && typeof output?.code !== 'string') return output;
    const given = readOutput(output);
    const counted =
      call.options.instrument && !users?.transformer.canInstrument ? instrument(given, call) : undefined;
    const result = this.compile(counted ?? given, call, users) ?? counted;
    return result ? withInlineMap(result) : typeof output === 'string' ? { code: output } : output;
  }
}

export function createTransformer(given: StageOptions): Transformer {
  const stage = new Stage(given);
  return {
    canInstrument: true,

    getCacheKey(...args) {
      const call = readCall(args);
      const users = usersTransformerFor(call, given.fallback);
      return stage.keyOf(call, users?.transformer.getCacheKey?.(...users.args));
    },

    async getCacheKeyAsync(...args) {
      const call = readCall(args);
      const users = usersTransformerFor(call, given.fallback);
      return stage.keyOf(call, users && (await awaitKey(users.transformer, users.args)));
    },

    process(...args) {
      const call = readCall(args);
      const users = usersTransformerFor(call, given.fallback);
      const output = users ? users.transformer.process!(...users.args) : untransformed(call);
      return stage.finish(call, users, output);
    },

    async processAsync(...args) {
      const call = readCall(args);
      const users = usersTransformerFor(call, given.fallback);
      const output = users ? await awaitOutput(users.transformer, users.args) : untransformed(call);
      return stage.finish(call, users, output);
    },
  };
}

export default { createTransformer };
