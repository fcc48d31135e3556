// Frameworks' presets, old versions of Jest, and what a user is told who has not switched Liveseam on.
const { createProject, fromMatrix, oldJest } = require('../../support');
const { SAW_BOTH, createMailProject, mailTest, passingJest, runJest, wrapping } = require('../support');

const NEXT = ['next', 'react', 'react-dom'];
const BABEL = { presets: [['@babel/preset-env', { targets: { node: '20' } }], '@babel/preset-typescript'] };

const PAGE = {
  'package.json': {},
  'title.js': "export const title = () => 'real'; export const Badge = () => 'real';",
  'page.js': `import { Badge, title } from './title';
    export const Page = () => <h1>{title()}<Badge /></h1>;`,
};

test.concurrent.each([
  ['that imports React', "import React from 'react';"],
  ['that leaves the import to the preset', ''],
])("next/babel's __jsx, in a test file %s", async (_, header) => {
  const pageTest = (Badge) => `${header}
    import { mock } from 'liveseam';
    import { renderToStaticMarkup } from 'react-dom/server';
    import { Page } from './page';
    mock('./title', () => ({ title: () => 'fake', Badge: ${Badge} }));
    it('renders', () => expect(renderToStaticMarkup(<Page />)).toBe('<h1>fake<i></i></h1>'));`;
  const project = createProject(
    {
      ...PAGE,
      'babel.config.json': { presets: ['next/babel'], plugins: ['liveseam/babel'] },
      'later.test.js': pageTest('() => <i />'),
      'at-once.test.js': pageTest('((element) => () => element)(<i />)'),
    },
    { links: fromMatrix(NEXT) },
  );
  expect(await passingJest(project)).toContain('2 passed');
});

test.concurrent.each([
  ['the Babel plugin', ['liveseam/babel'], "module.exports = { preset: 'jest-expo' };"],
  ['withLiveseam', [], wrapping("{ preset: 'jest-expo' }")],
])('jest-expo with %s', async (_, plugins, config) => {
  const project = createMailProject(
    { 'babel.config.json': { presets: ['expo/internal/babel-preset'], plugins }, 'jest.config.js': config },
    fromMatrix(['jest-expo', 'expo', 'react-native', 'react'], 'expo'),
  );
  expect(await passingJest(project)).toContain(SAW_BOTH);
});

test.concurrent.each([
  [26, 'the Babel plugin', ['liveseam/babel'], 'module.exports = {};'],
  [26, 'withLiveseam', [], wrapping('{}')],
  [27, 'withLiveseam', [], wrapping('{}')],
])('Jest %i with %s', async (major, _, plugins, config) => {
  const project = createMailProject(
    {
      'babel.config.json': { ...BABEL, plugins },
      'jest.config.js': config,
      'src/more.test.ts': `import { mock, requireWith } from 'liveseam';
        import { platform } from 'os';
        mock('os', (real) => ({ ...real, platform: () => 'fake' }));
        it('mocks a built-in', () => expect(platform()).toBe('fake'));
        it('makes a copy, or says that it cannot', () => {
          const copy = () => requireWith('./mail', { './transport': { deliver: () => 'copy' } }).send();
          ${major === 26 ? 'expect(copy).toThrow(/UNSUPPORTED.*Jest 27/)' : "expect(copy()).toBe('copy')"};
        });`,
    },
    oldJest(major),
  );
  expect(await passingJest(project, ['--coverage'])).toContain(SAW_BOTH);
});

test.concurrent("next/jest's aliases work in a path, though Jest does not know them", async () => {
  const project = createMailProject(
    {
      'jest.config.js': wrapping("require('next/jest')({ dir: '.' })({})"),
      'pages/index.ts': '',
      'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
      'src/mail.test.ts': mailTest().replace("import('./transport')", "'@/transport'"),
    },
    fromMatrix(NEXT),
  );
  expect(await passingJest(project)).toContain(SAW_BOTH);
});

describe.each([
  ['ts-jest', "{ preset: 'ts-jest' }"],
  ['@swc/jest', "{ transform: { '\\\\.ts$': '@swc/jest' } }"],
  ['next/jest', "require('next/jest')()({})"],
])('%s', (name, config) => {
  const create = (files) => createMailProject(files, fromMatrix(['ts-jest', '@swc/jest', ...NEXT]));

  test.concurrent('works with withLiveseam', async () => {
    expect(await passingJest(create({ 'jest.config.js': wrapping(config) }))).toContain(SAW_BOTH);
  });

  test.concurrent('without it, a mock and a spy each say what to add', async () => {
    const testOf = (call) => `import { mock, spyOn } from 'liveseam';
      import * as mail from './mail';
      it('is told', () => void ${call});`;
    const project = create({
      'jest.config.js': `module.exports = ${config};`,
      'src/transport.ts': 'export const deliver = (to: string): string => to;',
      'src/mail.test.ts': testOf("mock('./transport')"),
      'src/spy.test.ts': testOf("spyOn(mail, 'send')"),
    });
    const { output } = await runJest(project);
    for (const call of ['mock', 'spyOn'])
      expect(output).toMatch(
        new RegExp(`NOT_COMPILED] ${call}\\(\\).*withLiveseam\\(config\\).*keeps ${name} as`),
      );
    expect(output).not.toMatch(/babel\.config|liveseam\/register/);
  });
});

test.concurrent(
  'a spy on a file that Jest does not transform warns, unless an option or a comment asks for that',
  async () => {
    const lib = 'function tax() {} module.exports = { tax, total: () => tax() };';
    const names = ['overlooked', 'excluded', 'opts-out', 'mocked'];
    const project = createProject({
      'package.json': {},
      'jest.config.js': wrapping(
        "{ transformIgnorePatterns: ['overlooked', 'node_modules'] }",
        '{ exclude: /excluded/ }',
      ),
      ...Object.fromEntries(names.map((name) => [`${name}.js`, lib])),
      'opts-out.js': `// liveseam-ignore\n${lib}`,
      'a.test.js': `jest.mock('./mocked');
      it('spies', () => {
        for (const name of ${JSON.stringify(names)}) require('liveseam').spyOn(require('./' + name), 'tax');
      });`,
    });
    expect((await passingJest(project)).match(/NOT_COMPILED.*/g)).toEqual([
      expect.stringMatching(/inside \S+overlooked\.js.*transformIgnorePatterns/),
    ]);
  },
);
