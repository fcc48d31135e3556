// Generated test files run on the real tool, are converted, and run again with Liveseam. Every test must see what it
// saw before. LIVESEAM_TEST_SEED gives other files, and LIVESEAM_TEST_SCALE more of them.
const { existsSync, readdirSync } = require('node:fs');
const { isDeepStrictEqual } = require('node:util');
const {
  REGISTER,
  VM_MODULES,
  createProject,
  expectSuccess,
  inNode,
  jestArgs,
  nodeTestArgs,
  vitestArgs,
} = require('../../support');
const { createChance } = require('../../support/chance');
const { liveseam } = require('../command');
const { LIBRARY, TOOL_FAILED } = require('./differential/library');
const { TARGETS, esmockFile, proxyquireFile, rewireFile } = require('./differential/library-files');
const { runnerFile } = require('./differential/runner-files');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? 1);
const SCALE = Number(process.env.LIVESEAM_TEST_SCALE ?? 1);

const jestConfig = (wrap) =>
  `module.exports = ${wrap}({ transform: { '\\\\.c?js$': 'babel-jest' }, testMatch: ['**/*.test.js'] });`;
const onJest = {
  off: { 'jest.config.cjs': jestConfig('') },
  on: { 'jest.config.cjs': jestConfig("require('liveseam/jest').withLiveseam") },
};
const onNode = (_, isOn) => nodeTestArgs(['--experimental-test-module-mocks'], isOn ? REGISTER : []);
const ofRunner = (dialect) => (name, chance) => runnerFile(dialect, name, chance);

const TOOLS = {
  'jest.mock': {
    ...onJest,
    files: {
      'package.json': {},
      'babel.config.json': { plugins: ['@babel/plugin-transform-modules-commonjs'] },
    },
    count: 60,
    generate: ofRunner('jest'),
    args: (project) => jestArgs(project),
  },
  'jest.unstable_mockModule': {
    ...onJest,
    count: 25,
    generate: ofRunner('jest-esm'),
    args: (project) => jestArgs(project, [], VM_MODULES),
  },
  'vi.mock': {
    off: { 'vitest.config.js': inNode({ plugins: '[]' }) },
    on: { 'vitest.config.js': inNode() },
    count: 50,
    generate: ofRunner('vitest'),
    args: (project) => vitestArgs(project),
  },
  'mock.module': { count: 15, generate: ofRunner('node'), args: onNode },
  proxyquire: { count: 10, extension: 'cjs', generate: proxyquireFile, args: onNode },
  esmock: { count: 10, generate: esmockFile, args: onNode },
  rewire: { count: 12, extension: 'cjs', generate: rewireFile, args: onNode },
};

function isSame(before, after) {
  if (!Array.isArray(before)) return before === TOOL_FAILED || isDeepStrictEqual(before, after);
  return before.length === after?.length && before.every((each, index) => isSame(each, after[index]));
}

jest.setTimeout(600_000 * SCALE);

test.concurrent.each(Object.entries(TOOLS))('%s', async (_, tool) => {
  const { files, off = {}, on = {}, count, extension = 'js', generate, args } = tool;
  const chance = createChance(SEED);
  const names = Array.from({ length: count * SCALE }, (_, index) => `${index}.test.${extension}`);
  const texts = Object.fromEntries(names.map((name) => [name, generate(name, chance)]));
  const project = createProject({ ...LIBRARY, ...TARGETS, ...files, ...off, ...texts });
  async function observe(folder, isOn) {
    // Some of the files fail under any tool, and then note nothing.
    const { output } = await project.node(args(project, isOn), {
      env: { SEEN: project.path(folder) },
      timeout: 600_000,
    });
    if (!existsSync(project.path(folder))) throw new Error(output.slice(0, 2000));
    return new Map(
      readdirSync(project.path(folder)).map((name) => [name, project.read(`${folder}/${name}`)]),
    );
  }

  const before = await observe('before', false);
  const { stdout } = expectSuccess(await liveseam(project, 'migrate'));
  project.write(on);
  const after = await observe('after', true);

  const isConverted = (name) => project.read(name) !== texts[name];
  const differences = [...before]
    .filter(([name]) => isConverted(name.split(' ')[0]))
    .filter(([name, seen]) => !isSame(JSON.parse(seen), JSON.parse(after.get(name) ?? 'null')))
    // One difference for each file is enough.
    .filter(([name], index, all) => all[index - 1]?.[0].split(' ')[0] !== name.split(' ')[0])
    .map(
      ([name, seen]) =>
        `${name}\nbefore: ${seen}\nafter: ${after.get(name)}\n${project.read(name.split(' ')[0])}`,
    );
  expect(differences.slice(0, 5).join('\n')).toBe('');
  // The comparison means something only if many calls were converted, and their files ran.
  const [converted, all] = /Converted (\d+) of (\d+)/.exec(stdout).slice(1).map(Number);
  const compared = names.filter(
    (name) => isConverted(name) && [...before.keys()].some((each) => each.startsWith(`${name} `)),
  );
  expect(converted / all).toBeGreaterThan(0.15);
  expect(compared.length / names.length).toBeGreaterThan(0.15);
});
