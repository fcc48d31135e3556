// Runs a test's function against the built compiler, as the loader would use it, and prints the result.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const vm = require('node:vm');

const { readFileSync } = fs;
const [installation, script] = process.argv.slice(2);

const threads = require('node:worker_threads');
let startedThread = false;
threads.Worker = new Proxy(threads.Worker, {
  construct(...args) {
    startedThread = true;
    return Reflect.construct(...args);
  },
});
const compiler = require(path.join(installation, 'dist/liveseam-compiler.js'));

function compile(name, request) {
  const file = path.resolve(name);
  return compiler.compile({ file, source: readFileSync(file, 'utf8'), claimed: false, ...request });
}

function evaluate(name) {
  const file = path.resolve(name);
  const code = compiler.skipReason(file) ? readFileSync(file, 'utf8') : compile(name).code;
  const module = { exports: {} };
  const wrapper = vm.compileFunction(code, ['module', 'exports', 'require', '__filename'], {
    filename: file,
  });
  wrapper(module, module.exports, createRequire(file), file);
  return module.exports;
}

function failure(name, request) {
  try {
    return compile(name, request);
  } catch ({ code, message }) {
    return { code, message };
  }
}

const value = vm.runInThisContext(`(${script})`)({
  compile,
  evaluate,
  failure,
  fs,
  require: createRequire(path.resolve('index.js')),
  skipReason: (name) => compiler.skipReason(path.resolve(name)) ?? null,
  outlineOf: (name, force) => compiler.outlineOf(path.resolve(name), force) ?? null,
  exportsOf: (name) => compiler.exportsOf(path.resolve(name)) ?? null,
});
const foreign = Object.keys(require.cache).filter((file) => /@babel|picomatch|cjs-module-lexer/.test(file));
if (foreign.length > 0) throw new Error(`The compiler left ${foreign[0]} among the user's modules.`);
process.stdout.write(JSON.stringify({ value, startedThread }));
