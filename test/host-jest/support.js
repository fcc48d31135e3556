// A small TypeScript project whose tests pass only if a hoisted mock and a same-module spy both apply.
const { createProject, expectSuccess, jestArgs } = require('../support');

const SOURCES = {
  'src/transport.ts': `export const deliver = (to: string): string => to;
    throw new Error('the real module ran');`,
  'src/mail.ts': `import { deliver } from './transport';
export function send(to: string): string {
  return deliver(to);
}
export function welcome(to?: string): string {
  if (to === '') throw new Error('no one');
  return to ? send(to) : 'no one';
}
export const unused = (): string => 'never called';`,
};

/** `imports` give the file its `it`, if that is no global. */
const mailTest = (imports = '') => `${imports}
import { mock, spyOn } from 'liveseam';
import * as mail from './mail';

it('applies', () => {
  const mocked = mail.welcome('a');
  spyOn(mail, 'send').mockReturnValue('spied');
  console.log('saw', mocked, mail.welcome('a'));
});

mock(import('./transport'), () => ({ deliver: () => 'mocked' }));`;

const SAW_BOTH = 'saw mocked spied';

const TSCONFIG = {
  compilerOptions: {
    module: 'commonjs',
    target: 'es2022',
    strict: true,
    isolatedModules: true,
    types: [],
    rootDir: '.',
    outDir: 'out',
  },
};

const createMailProject = (files, links) =>
  createProject(
    { 'package.json': {}, 'tsconfig.json': TSCONFIG, ...SOURCES, 'src/mail.test.ts': mailTest(), ...files },
    { links },
  );

/** The text of a jest.config.js. `config` is code. */
const wrapping = (config, options = '') =>
  `const { withLiveseam } = require('liveseam/jest');\nmodule.exports = withLiveseam(${config}, ${options});`;

const runJest = (project, args, flags) => project.node(jestArgs(project, args, flags));

const passingJest = async (...args) => expectSuccess(await runJest(...args)).output;

module.exports = { SAW_BOTH, SOURCES, TSCONFIG, createMailProject, mailTest, passingJest, runJest, wrapping };
