// node print-twice.js jobs.json: prints each job's files with Babel's generator and with ours, which runs in the
// compiler's thread, and lists those whose two outputs parse to different trees.
const { readFileSync } = require('node:fs');
const { resolve } = require('node:path');
const { liveseam } = require('./babel');
const { readSetup } = require('./setups');

const LAYOUT = /^(start|end|loc|extra|shorthand|interpreter|\w*[cC]omments)$/;

/** Runs in the thread. */
exports.compile = ({ file, source, setup, options }, { babel, transformKeepingText }) => {
  const { format, sourceType, plugins, presets, syntax } = readSetup(setup, file, [[liveseam, options]]);
  const parserOpts = { plugins: syntax, allowReturnOutsideFunction: true, allowUndeclaredExports: true };
  const parsing = { configFile: false, babelrc: false, filename: file, sourceType, parserOpts };
  const settings = { ...parsing, plugins, presets, caller: { name: 'liveseam/register', format } };
  const treeOf = ({ code }) =>
    JSON.stringify(babel.parseSync(code, parsing).program, (key, value) => {
      if (LAYOUT.test(key)) return undefined;
      if (Array.isArray(value)) return value.filter((each) => each?.type !== 'EmptyStatement');
      if (key === 'value' && value?.cooked !== undefined) return value.cooked;
      return typeof value === 'bigint' ? String(value) : value;
    });
  return treeOf(babel.transformSync(source, settings)) === treeOf(transformKeepingText(source, settings));
};

if (require.main === module) {
  const { compileWith } = require(resolve('node_modules/liveseam/dist/liveseam-compiler.js'));
  const hasOneCompiler = ({ setup, file }) => readSetup(setup, file, []).earlier.length === 0;
  const jobs = JSON.parse(readFileSync(process.argv[2], 'utf8')).filter(hasOneCompiler);
  const different = jobs.filter((job) => !compileWith(__filename, { ...job, file: resolve(job.file) }));
  console.log(JSON.stringify(different.map(({ title, setup, file }) => `${title} (${setup}): ${file}`)));
}
