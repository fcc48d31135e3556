// The throw-away test, and the two modules beside it. They use old, plain syntax, which any compiler takes.
import { extname, posix } from 'node:path';
import type { Runner } from '../runners/runner';
import type { Place } from './places';

/**
 * A runner may end well without having run the test. So the mock and the spy each give a random value, and the test
 * writes what the code under test has made of both to the file at `path`.
 */
export interface Receipt {
  path: string;
  fromMock: string;
  fromSpy: string;
}

export const expectedIn = ({ fromMock, fromSpy }: Receipt): string => `${fromMock}+${fromSpy}`;

const text = JSON.stringify;
const HEADER = '// @ts-nocheck\n// Written by `liveseam init`, which removes it again.\n';

/** Gives `{ name: text }`. The names start at the runner's folder. */
export function sampleFiles(
  { file, isModule }: Place,
  stem: string,
  { test }: Runner,
  receipt: Receipt,
): Record<string, string> {
  // With its extension, a path means the same to every compiler and runner.
  const suffix = stem.slice(-8) + extname(file);
  const [real, subject] = [`./real-${suffix}`, `./subject-${suffix}`];
  const load = (binding: string, from: string): string =>
    isModule
      ? `import ${binding} from ${text(from)};`
      : `const ${binding.replace('* as ', '')} = require(${text(from)});`;
  const exported = isModule ? 'export ' : '';
  const exportsOf = (names: string): string => (isModule ? '' : `module.exports = { ${names} };\n`);
  const beside = (name: string): string => posix.join(posix.dirname(file), name);

  return {
    [beside(real)]: `${HEADER}${exported}function first() { return 'real'; }
${exportsOf('first')}throw new Error('The real module ran, so the mock was not hoisted above its import.');
`,
    [beside(subject)]: `${HEADER}${load('{ first }', real)}
const atLoad = first();
${exported}function second() { return 'real'; }
${exported}function both() { return atLoad + '+' + second(); }
${exportsOf('second, both')}`,
    [file]: `${HEADER}${test.from ? load(test.isNamespace ? '* as runner' : 'runner', test.from) : ''}
${load('{ mock, spyOn }', 'liveseam')}
${load('* as subject', subject)}

mock(${text(real)}, () => ({ first: () => ${text(receipt.fromMock)} }));

const title = 'Liveseam hoists a mock, and spies on a call inside a module';
function check() {
  const spy = spyOn(subject, 'second').mockReturnValue(${text(receipt.fromSpy)});
  const result = subject.both();
  spy.mockRestore();
  if (result.indexOf('real') >= 0) throw new Error('The module called its real function, and not the spy.');
  try {
    process.getBuiltinModule('node:fs').writeFileSync(${text(receipt.path)}, result);
  } catch (error) {
    // A browser has no files.
    console.log(result);
  }
}
${test.code}
`,
  };
}
