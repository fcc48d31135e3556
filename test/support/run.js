// Real processes, with a time limit and without the traces of the Jest that runs these tests.
const { delimiter, dirname } = require('node:path');
const { stripVTControlCharacters } = require('node:util');
// On Windows, npm is a batch file, which Node cannot start by itself.
const spawn = require('cross-spawn');

const HAS_PROCESS_GROUPS = process.platform !== 'win32';

const INHERITED =
  /^(NODE_ENV|BABEL_ENV|NODE_OPTIONS|NODE_PATH|NODE_TEST_CONTEXT|JEST_WORKER_ID|FORCE_COLOR|DEBUG|NODE_EXTRA_CA_CERTS|npm_(package|lifecycle)_.*|npm_config_local_prefix)$/;

/**
 * The variables for a process that reaches a registry. Others go without, because Node 20 reads all certificates as it
 * starts if NODE_EXTRA_CA_CERTS is set, and that takes longer than the rest of its start.
 */
const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };

function environment(extra) {
  const kept = Object.entries(process.env).filter(
    ([name]) => !INHERITED.test(name) && name.toUpperCase() !== 'PATH',
  );
  const PATH = dirname(process.execPath) + delimiter + process.env.PATH;
  return { ...Object.fromEntries(kept), PATH, ...extra };
}

/**
 * Starts a process. `done` gives `{ status, stdout, stderr, output }`, and rejects at the time limit.
 * `waitFor(check)` resolves once `check(output)` holds, and `stop()` ends the process and its children.
 */
function start(command, args, { cwd, env, timeout = 150_000 } = {}) {
  const child = spawn(command, args, { cwd, env: environment(env), detached: HAS_PROCESS_GROUPS });
  const text = { stdout: '', stderr: '', output: '' };
  let onOutput = () => {};
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (chunk) => {
      text[stream] += stripVTControlCharacters(chunk);
      text.output += stripVTControlCharacters(chunk);
      onOutput();
    });
  }

  function stop() {
    try {
      if (HAS_PROCESS_GROUPS) process.kill(-child.pid, 'SIGKILL');
      else spawn.sync('taskkill', ['/pid', String(child.pid), '/t', '/f']);
    } catch {
      // It has ended already.
    }
  }
  const failure = (what) => new Error(`${[command, ...args].join(' ')} ${what}:\n${text.output}`);
  let timer;
  const done = new Promise((resolve, reject) => {
    timer = setTimeout(() => {
      stop();
      reject(failure(`did not end in ${timeout} ms`));
    }, timeout);
    child.on('error', reject).on('close', (status) => resolve({ status, ...text }));
  }).finally(() => clearTimeout(timer));

  const waitFor = (check) =>
    new Promise((resolve, reject) => {
      onOutput = () => check(text.output) && resolve(text.output);
      onOutput();
      done.then(() => reject(failure('ended too early')), reject);
    });
  return { done, stop, waitFor };
}

const run = (command, args, options) => start(command, args, options).done;

/** Gives the result back, or throws with all that the process printed. */
function expectSuccess(result) {
  if (result.status !== 0) throw new Error(`The process ended with ${result.status}:\n${result.output}`);
  return result;
}

module.exports = { ONLINE, expectSuccess, run, start };
