// `liveseam/jest`. Runs where Jest reads its config.
import { join } from 'node:path';
import { checkOptions, codedError, encodeOptions, type Options } from '@liveseam/protocol';
import { requireInside } from '../running-jest';
import { OPTIONS_GLOBAL, type StageOptions } from '../stage-options';
import { type JestConfig, readListedProjects } from './listed-projects';
import { extendRelatedTests } from './related-tests';

const TRANSFORMER = join(__dirname, 'liveseam-jest-transformer.js');

/**
 * Matches every file but JSON. Jest finds the user's entry for babel-jest by testing the patterns against names such as
 * `a.js`, in order to point that entry at its own copy. So this pattern must not match those names.
 */
const STAGE_PATTERN = '^(?!a\\.[jt]sx?$).*(?<!\\.json)$';

/**
 * Jest takes the first entry of `transform` that matches. Ours comes first, and calls the one that Jest would have
 * taken. It finds that entry only as a file is transformed, once Jest has added the preset's entries and resolved their
 * paths.
 */
function withStage(config: JestConfig, options: Options): JestConfig {
  if (config.transform?.[STAGE_PATTERN]) return config;
  const stage: StageOptions = { options: encodeOptions(options) };
  if (!config.transform) stage.fallback = requireInside('jest-config')?.resolve('babel-jest') ?? 'babel-jest';
  const choosesFiles = options.include !== undefined || options.exclude !== undefined;
  return {
    ...config,
    transform: { [STAGE_PATTERN]: [TRANSFORMER, stage], ...config.transform },
    ...(choosesFiles && { globals: { ...config.globals, [OPTIONS_GLOBAL]: stage.options } }),
  };
}

function inProjects(config: JestConfig, projects: (string | JestConfig)[], options: Options): JestConfig {
  const own = projects.map((each) => (typeof each === 'string' ? each : withStage(each, options)));
  return { ...withStage(config, options), projects: own };
}

function inObject(config: JestConfig, options: Options): JestConfig {
  const { projects } = config;
  if (!Array.isArray(projects)) return withStage(config, options);
  const result = inProjects(config, projects, options);
  if (!projects.some((each) => typeof each === 'string')) return result;
  // Reading the configs of projects that are listed by path is async. The result must stay an object that the user can
  // spread, so it gets a hidden `then` instead of being a promise. Jest awaits a config, and so calls that.
  const complete = async (): Promise<JestConfig> =>
    inProjects(config, await readListedProjects(projects), options);
  const then: Promise<JestConfig>['then'] = (resolve, reject) => complete().then(resolve, reject);
  return Object.defineProperty(result, 'then', { value: then });
}

export function withLiveseam(config: unknown = {}, options: Options = {}): unknown {
  checkOptions(options, 'withLiveseam()');
  if (typeof config === 'function') return (...args: unknown[]) => withLiveseam(config(...args), options);
  if (typeof config !== 'object' || config === null || Array.isArray(config))
    throw codedError(
      'BAD_ARGUMENT',
      `withLiveseam() takes a Jest config: an object, a promise of one, or a function that gives one. It got ${JSON.stringify(config)}.`,
    );
  if ('then' in config) return Promise.resolve(config).then((given) => withLiveseam(given, options));
  extendRelatedTests();
  return inObject(config, options);
}
