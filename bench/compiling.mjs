// The plugin by itself: on real packages, and on files that grow tenfold in one direction.
import { compare, createProject } from './measure.mjs';

const COMPILE = `import { globSync, readFileSync } from 'node:fs';
import { transformSync } from '@babel/core';
const [plugin, folder, pattern] = process.argv.slice(2);
const plugins = plugin === 'liveseam' ? [['liveseam/babel', { exclude: [] }]] : ['@babel/plugin-transform-export-namespace-from', '@babel/plugin-transform-modules-commonjs'];
const compile = (source, filename) => transformSync(source, { filename, plugins, envName: 'test', configFile: false, babelrc: false, compact: false });
const sources = globSync(pattern, { cwd: folder }).filter((file) => !file.includes('cdn')).map((file) => [readFileSync(folder + '/' + file, 'utf8'), file]);
if (sources.length === 0) throw new Error('no files in ' + folder);
compile("import a from 'a'; a();", 'first.js');
const started = performance.now();
for (const source of sources) compile(...source);
console.log(JSON.stringify({ ms: performance.now() - started, MB: process.resourceUsage().maxRSS / 1024 }));`;

export function compiling() {
  const project = createProject({ 'compile.js': COMPILE });
  for (const name of ['lodash-es', 'date-fns']) {
    const using = (plugin) => () =>
      project.figures(['compile.js', plugin, `../node_modules/${name}`, '**/*.js']);
    const ratio = compare({
      [`Liveseam on ${name}`]: using('liveseam'),
      'the CommonJS transform': using('commonjs'),
    });
    ratio(`Liveseam on ${name}`, 'the CommonJS transform', { atMost: 1 });
  }
}

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');

const GROWING = {
  imports: (count) => lines(count, (n) => `import { a${n} } from './m${n}.js';\na${n}();`),
  references: (count) => `import { a } from './m.js';\n${lines(count * 5, (n) => `a(${n});`)}`,
  mocks: (count) =>
    `import { fn, mock } from 'liveseam';\n${lines(count, (n) => `const a${n} = fn();\nmock('./m${n}.js', () => ({ a${n} }));`)}`,
  'barrel entries': (count) => lines(count * 5, (n) => `export { a${n} } from './m${n}.js';`),
};

export function scaling() {
  for (const [what, source] of Object.entries(GROWING)) {
    const project = createProject({
      'compile.js': COMPILE,
      'small.js': source(300),
      'large.js': source(3000),
    });
    const of = (file) => () => project.figures(['compile.js', 'liveseam', '.', file]);
    const ratio = compare({ [what]: of('small.js'), [`ten times the ${what}`]: of('large.js') });
    for (const key of ['ms', 'MB']) ratio(`ten times the ${what}`, what, { key, atMost: 12 });
  }
}
