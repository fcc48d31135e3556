// node compile-jobs.js jobs.json: compiles each job's files into its folder, and prints what failed.
const { mkdirSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, resolve } = require('node:path');
const { liveseam, transform } = require('./babel');
const { readSetup } = require('./setups');

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

function compile(source, filename, { setup, plain, caller, options = {}, babelOptions }) {
  if (filename.endsWith('.json')) return source;
  const ours = plain ? [] : [[liveseam, options]];
  const name = filename.endsWith('.cjs') ? 'script' : setup;
  const { format, sourceType, plugins, presets, syntax, earlier, later, twice } = readSetup(
    name,
    filename,
    ours,
  );
  const run = (text, more) =>
    transform(text, {
      filename,
      sourceType,
      plugins,
      presets,
      parserOpts: { plugins: syntax, allowReturnOutsideFunction: sourceType === 'script' },
      generatorOpts: { importAttributesKeyword: 'with' },
      caller: caller && { name: caller, format },
      sourceMaps: later ? false : 'inline',
      ...babelOptions,
      ...more,
    }).code;
  const given = earlier.reduce((text, compileFirst) => compileFirst(text, filename), source);
  const code = twice ? run(run(given, { comments: false, sourceMaps: false })) : run(given);
  return later ? later(code, filename) : code;
}

const errors = {};
for (const job of JSON.parse(readFileSync(process.argv[2], 'utf8'))) {
  const { format } = readSetup(job.setup, '', []);
  write(resolve(job.folder, 'package.json'), JSON.stringify({ type: format }));
  try {
    for (const [name, source] of Object.entries(job.files)) {
      const file = resolve(job.folder, name);
      write(file, source);
      write(file.replace(/\.(tsx?|jsx)$/, '.js'), compile(source, file, job));
    }
  } catch (error) {
    errors[job.folder] = error.stack;
  }
}
console.log(JSON.stringify(errors));
