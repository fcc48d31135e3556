// These two run one test file at a time, and say which.
const { VM_MODULES, createProject, expectSuccess, jestArgs, vitestArgs } = require('../../../support');
const { keptApart, seenIn, suiteIn } = require('./suite');

const inLoop = (name, body) => `['${name}'].forEach((each) => test(each, ${body}));`;

/** The suite, and a test file with a mock that nothing imports. So has the set-up file, there. */
function createSuite(extension, more) {
  const { inFolder, library, mocking, tests } = suiteIn(extension);
  const unused = inFolder('test', { d: `${mocking('sky', 'd')} ${inLoop('d', '() => {}')}` });
  return createProject({ ...library, ...tests(inLoop), ...unused, ...more });
}

async function expectRightRoles(project, args) {
  const { output } = expectSuccess(await project.node(args));
  expect(seenIn(output)).toEqual(keptApart());
  expect(output.match(/UNUSED_MOCK.*? mocks/g)).toEqual([expect.stringMatching(/test\/d\.c?js/)]);
}

const jestConfig = (more) => ({
  'babel.config.json': { plugins: ['liveseam/babel'] },
  'jest.config.json': { testMatch: ['**/test/*js'], transform: { '\\.c?js$': 'babel-jest' }, ...more },
});

test.concurrent.each([
  ['cjs', 'setupFiles', []],
  ['js', 'setupFilesAfterEnv', VM_MODULES],
])('Jest, with .%s files and %s', (extension, key, flags) => {
  const project = createSuite(extension, jestConfig({ [key]: [suiteIn(extension).setUp] }));
  return expectRightRoles(project, jestArgs(project, [], flags));
});

test.concurrent(
  "in Jest's native ESM, a file that asks for `jest` finds it only if it is the test file",
  async () => {
    const project = createProject({
      ...jestConfig(),
      'lib/ab-test.js': "export const found = [typeof jest, typeof jest === 'undefined' || jest.fn()];",
      'test/a.js': `
      import { found } from '../lib/ab-test.js';
      ['asks'].forEach((name) => test(name, () => {
        expect([found, typeof jest, jest.fn(() => 1)()]).toEqual([['undefined', true], 'object', 1]);
      }));`,
    });
    const { output } = await project.node(jestArgs(project, [], VM_MODULES));
    expect(output).toMatch(/Tests: +1 passed, 1 total/);
  },
);

test.concurrent.each([true, false])('Vitest, with isolate: %s', (isolate) => {
  const test = {
    include: ['test/*.js'],
    setupFiles: [suiteIn('js').setUp],
    globals: true,
    isolate,
    maxWorkers: 1,
  };
  const project = createSuite('js', {
    'vitest.config.js': `import liveseam from 'liveseam/vite';
      export default { plugins: [liveseam()], test: ${JSON.stringify(test)} };`,
  });
  return expectRightRoles(project, vitestArgs(project));
});

test.concurrent('under Vitest, a module with tests in its source still loads in a cycle', async () => {
  const project = createProject({
    'vitest.config.js': `import liveseam from 'liveseam/vite';
      export default { plugins: [liveseam()], test: { includeSource: ['even.js'] } };`,
    'odd.js': "import { even } from './even.js'; export const odd = (n) => n > 0 && even(n - 1);",
    'even.js': `
      import { odd } from './odd.js';
      export const even = (n) => n === 0 || odd(n - 1);
      import.meta.vitest?.test('counts', ({ expect }) => expect([even(4), even(3)]).toEqual([true, false]));`,
  });
  expect((await project.node(vitestArgs(project))).output).toMatch(/Tests +1 passed \(1\)/);
});
