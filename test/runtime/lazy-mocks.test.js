// In a CommonJS file, a mock that needs its real module is made when something first loads it.
const { REGISTER, createProject, expectSuccess } = require('../support');

const LIB = {
  'config.cjs': "exports.mode = process.env.MODE; exports.name = () => 'real';",
  'user.js': "import { name } from './config.cjs'; export const atLoad = name();",
};
const MOCK = "require('liveseam').mock('./config.cjs', (real) => ({ ...real, name: () => 'fake' }));";

async function printedBy(program) {
  const project = createProject({ ...LIB, 'main.cjs': `${program}\n${MOCK}` });
  return expectSuccess(await project.node([...REGISTER, 'main.cjs'])).stdout.trim();
}

test('the real module sees what ran before its require', async () => {
  const program =
    "process.env.MODE = 'set'; const { mode, name } = require('./config.cjs'); console.log(mode, name());";
  expect(await printedBy(program)).toBe('set fake');
});

test('an import() finds the mock ready', async () => {
  expect(await printedBy("import('./user.js').then(({ atLoad }) => console.log(atLoad));")).toBe('fake');
});
