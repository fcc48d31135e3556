// Which files the plugin changes.
// @also-on babels
const { compileJobs, createJobProject } = require('./support');

const SOURCE = "import { a } from './a.js';\na();";
const FILES = [
  'src/app.js',
  'src/generated/api.js',
  'tools/cli.js',
  'node_modules/kit/index.js',
  'node_modules/other/index.js',
];

const CHOICES = [
  ['by default', {}, ['src/app.js', 'src/generated/api.js', 'tools/cli.js']],
  ['include: a folder', { include: 'choice-1/src' }, ['src/app.js', 'src/generated/api.js']],
  ['include: a package', { include: 'kit' }, FILES.slice(0, 4)],
  ['exclude: a glob', { exclude: '**/generated/**' }, ['src/app.js', 'tools/cli.js']],
  ['exclude: nothing', { exclude: [] }, FILES],
  ['both', { include: ['**/src/**'], exclude: ['**/api.js'] }, ['src/app.js']],
];

const LEFT_ALONE = {
  production: {
    babelOptions: { envName: 'production' },
    source: "import { mock } from 'liveseam';\nimport a from './a.js';\nmock(a);",
  },
  development: { babelOptions: { envName: 'development' }, source: SOURCE },
  'a bundler': { babelOptions: { envName: 'development' }, caller: 'babel-loader', source: SOURCE },
  'a loader in production': {
    babelOptions: { envName: 'production' },
    caller: '@babel/register',
    source: SOURCE,
  },
  'enabled: false': { options: { enabled: false }, caller: 'babel-jest', source: SOURCE },
  'line comment': { source: `// liveseam-ignore\n${SOURCE}` },
  'block comment': { source: `${SOURCE}\n/** liveseam-ignore: generated */` },
  'plain script': { source: 'var a = 1;' },
  AMD: { source: SOURCE, setup: 'amd' },
};

const SWITCHED_ON = {
  'enabled in production': { babelOptions: { envName: 'production' }, options: { enabled: true } },
  ...Object.fromEntries(
    ['babel-jest', '@babel/register', '@babel/node'].map((caller) => [
      caller,
      { babelOptions: { envName: 'development' }, caller },
    ]),
  ),
};

const REJECTED = [
  [{ enabled: 'false' }, '"enabled" option must be true or false'],
  [{ reuseWorkers: true }, 'cannot have the option "reuseWorkers". Give it to "liveseam/vite"'],
  [{ exlude: 'a' }, 'has no option "exlude". Did you mean "exclude"?'],
  [{ include: [1] }, '"include" option must be a path, a glob, a RegExp or a list of these'],
  [{ unusedMocks: true }, '"unusedMocks" option must be "warn", "error" or "off"'],
];

let project, errors;

beforeAll(async () => {
  project = createJobProject();
  const files = Object.fromEntries(FILES.map((name) => [name, SOURCE]));
  const jobs = [
    ...CHOICES.map(([, options], index) => ({ folder: `choice-${index}`, files, options })),
    ...Object.entries(LEFT_ALONE).flatMap(([folder, { source, ...job }]) => [
      { ...job, folder, files: { 'main.js': source } },
      { ...job, folder: `${folder}-plain`, files: { 'main.js': source }, plain: true },
    ]),
    ...Object.entries(SWITCHED_ON).map(([folder, job]) => ({ ...job, folder, files: { 'main.js': SOURCE } })),
    ...REJECTED.map(([options], index) => ({ folder: `rejected-${index}`, files, options })),
    { folder: 'mention', files: { 'main.js': `// Not liveseam-ignore.\n'liveseam-ignore';\n${SOURCE}` } },
  ];
  ({ errors } = await compileJobs(
    project,
    jobs.map((job) => ({ setup: 'esm', ...job })),
  ));
});

const isChanged = (file) => project.read(file).includes('liveseam/runtime');

test.each(CHOICES.map(([title, , expected], index) => [title, index, expected]))(
  '%s',
  (_, index, expected) => {
    expect(FILES.filter((name) => isChanged(`choice-${index}/${name}`))).toEqual(expected);
  },
);

test.each(Object.keys(LEFT_ALONE))('the output is that without the plugin: %s', (folder) => {
  expect(errors[folder]).toBeUndefined();
  expect(project.read(`${folder}/main.js`)).toBe(project.read(`${folder}-plain/main.js`));
});

test.each(Object.keys(SWITCHED_ON))('the plugin is on outside the test env: %s', (folder) => {
  expect(isChanged(`${folder}/main.js`)).toBe(true);
});

test('a mere mention of the comment does not opt out', () => {
  expect(isChanged('mention/main.js')).toBe(true);
});

test.each(REJECTED.map(([options, message], index) => [options, message, index]))(
  '%j is rejected',
  (_, message, index) => {
    expect(errors[`rejected-${index}`]).toContain('[LIVESEAM_PLUGIN_OPTION]');
    expect(errors[`rejected-${index}`]).toContain(message);
  },
);
