// The modules that the generated tests mock, and the readers through which they look at each.

/** `call` is the module's function. Each of ours also has `mode`, which it reads from the environment as it loads. */
const MODULES = {
  db: { path: './db.js', call: 'query', styles: ['named', 'namespace'] },
  store: { path: './store.js', call: 'query', styles: ['named', 'default'] },
  manual: { path: './manual.js', call: 'query', styles: ['named'] },
  legacy: { path: './legacy.cjs', call: 'query', styles: ['named', 'default', 'destructured', 'whole'] },
  mailer: { path: 'mailer', call: 'query', styles: ['named', 'default', 'destructured', 'whole', 'package'] },
  os: { path: 'node:os', call: 'type', styles: ['named', 'default', 'destructured', 'whole', 'package'] },
};

const isCommonJs = (style) => style === 'destructured' || style === 'whole';
const readerOf = (name, style) => `./${name}-${style}.${isCommonJs(style) ? 'cjs' : 'js'}`;

/** In two cases the runner's own mock fails where ours has a value. `TOOL_FAILED` then matches whatever ours gives. */
const TOOL_FAILED = 'a dead zone, or a named export that Vitest misses';

const ATTEMPT = `const attempt = (read) => {
  try { return read(); } catch (error) {
    return /before initialization|No "(?!default)/.test(error.message) ? '${TOOL_FAILED}' : 'throws';
  }
};`;

function reader(name, style) {
  const { path, call } = MODULES[name];
  const mode = name === 'os' ? 'EOL' : 'mode';
  const [load, from] = {
    named: [`import { ${call}, ${mode} } from '${path}';`, ''],
    namespace: [`import * as all from '${path}';`, 'all.'],
    default: [`import all from '${path}';`, 'all.'],
    destructured: [`const { ${call}, ${mode} } = require('${path}');`, ''],
    whole: [`const all = require('${path}');`, 'all.'],
    package: [`import wrapper from 'wraps-${name}';`, 'wrapper.inner.'],
  }[style];
  return `${load}
${ATTEMPT}
const read = () => [attempt(() => ${from}${call}()), attempt(() => ${from}${mode})];
const atLoad = read();
${isCommonJs(style) ? 'exports.view =' : 'export const view ='} () => [atLoad, read()];
`;
}

const ES_MODULE = "export const mode = process.env.MODE ?? 'unset';\nexport const query = () => 'real';\n";
const COMMONJS = "exports.mode = process.env.MODE ?? 'unset';\nexports.query = () => 'real';\n";

const wrapper = (name) => ({
  [`node_modules/wraps-${name}/package.json`]: { main: 'index.js', dependencies: { mailer: '1' } },
  [`node_modules/wraps-${name}/index.js`]: `exports.inner = require('${MODULES[name].path}');`,
});

const LIBRARY = {
  'db.js': ES_MODULE,
  'store.js': `${ES_MODULE}export default { query, mode };\n`,
  'manual.js': ES_MODULE,
  '__mocks__/manual.js': 'export const query = () => `manual ${process.env.MODE}`;\n',
  'legacy.cjs': COMMONJS,
  'node_modules/mailer/package.json': { main: 'index.js' },
  'node_modules/mailer/index.js': COMMONJS,
  ...wrapper('mailer'),
  ...wrapper('os'),
  'set-mode.js': "process.env.MODE = 'by an import';\nexport const isSet = true;\n",
  'node_modules/sets-mode/package.json': { main: 'index.js' },
  'node_modules/sets-mode/index.js': "process.env.MODE = 'by a package';\n",
  'make.js': 'export const make = () => `made ${process.env.MODE}`;\n',
  // Each test notes what it has seen in a file of its own, as JSON.
  'node_modules/see/package.json': { main: 'index.js' },
  'node_modules/see/index.js': `const { mkdirSync, writeFileSync } = process.getBuiltinModule('fs');
exports.see = (name, value) => {
  mkdirSync(process.env.SEEN, { recursive: true });
  writeFileSync(process.env.SEEN + '/' + name, JSON.stringify([value], (_, each) => typeof each === 'function' ? 'a function' : each));
};`,
  ...Object.fromEntries(
    Object.entries(MODULES).flatMap(([name, { styles }]) =>
      styles.map((style) => [readerOf(name, style), reader(name, style)]),
    ),
  ),
};

module.exports = { LIBRARY, MODULES, TOOL_FAILED, isCommonJs, readerOf };
