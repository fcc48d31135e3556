// node scripts/matrix.mjs [text] runs the slow tests, and then repeats some tests on other versions of Node and
// Babel: every step, or those whose name holds the text. A test file asks for a repeat in a comment, such as
// `// @also-on node-24 babels`. The steps below give the tags.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { EVERY_NODE_MARK } from '../test/support/other-versions.js';
import { EDGE_VERSIONS, MAIN_VERSIONS, provideNode } from './node-versions.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const matrix = join(root, 'test', 'matrix');
const jest = join(root, 'node_modules', 'jest', 'bin', 'jest.js');

const listing = [jest, '--listTests', '--json'];
const withSlowTests = { ...process.env, LIVESEAM_TEST_MATRIX: '1' };
const testFiles = JSON.parse(execFileSync(process.execPath, listing, { cwd: root, env: withSlowTests }));

const filesIn = (folder) => testFiles.filter((file) => `/${relative(root, file)}`.includes(`/${folder}/`));
const tagsOf = (file) => /^\/\/ @also-on (.*)/m.exec(readFileSync(file, 'utf8'))?.[1].split(' ') ?? [];
const filesTagged = (tag) => testFiles.filter((file) => tagsOf(file).includes(tag));

// On this Node, `npm test` has run all but the slow tests.
const onThisNode = { name: `Node ${process.versions.node}, this one`, files: filesIn('slow'), isLarge: true };

const onMainVersion = ([major, version]) => ({
  name: `Node ${version}`,
  version,
  files: [...filesTagged(`node-${major}`), ...(major === '24' ? filesIn('lifetimes') : [])],
  env: { LIVESEAM_TEST_REPEAT: '1' },
  isLarge: major === '24',
});

// Of these files, only the tests that are marked with `onEveryNode` run.
const onEdgeVersion = (version) => ({
  name: `Short ${version}`,
  version,
  files: filesTagged('node-edges'),
  flags: ['--testNamePattern', EVERY_NODE_MARK],
  env: { LIVESEAM_TEST_SHORT: '1' },
});

// Node 23 and 25 have reached their end of life, so their steps run only when a text asks for them.
const isEnded = (version) => /^2[35]\./.test(version);

// A main version gets the marked tests of the files that its own step does not run.
const markedOnMainVersion = ([major, version]) => ({
  ...onEdgeVersion(version),
  files: filesTagged('node-edges').filter((file) => !tagsOf(file).includes(`node-${major}`)),
});

const onBabel = (version) => ({
  name: `Babel ${version}`,
  // Babel 8 is an ES module, which Jest can require only from Node 24.9 on.
  version: MAIN_VERSIONS[24],
  files: filesTagged('babels'),
  env: { LIVESEAM_TEST_BABEL: join(matrix, `babel-${version}`) },
});

/** A step that runs beside another prints when it ends, so that their lines do not mix. */
async function run({ name, node, files, flags = [], env, isLarge }) {
  const started = Date.now();
  const held = [];
  const print = (text) => (isLarge ? process.stdout.write(text) : held.push(text));
  print(`\n# ${name}\n`);
  const child = spawn(node, [jest, ...flags, '--runTestsByPath', ...new Set(files)], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...withSlowTests, ...env },
  });
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', print);
  const [status] = await once(child, 'close');
  process.stdout.write(held.join(''));
  return { name, passed: status === 0, seconds: Math.round((Date.now() - started) / 1000) };
}

async function runAll(steps, atOnce) {
  const results = [];
  const waiting = steps.entries();
  async function takeSteps() {
    for (const [index, step] of waiting) results[index] = await run(step);
  }
  await Promise.all(Array.from({ length: atOnce }, takeSteps));
  return results;
}

const [text = ''] = process.argv.slice(2);
const all = [
  onThisNode,
  ...Object.entries(MAIN_VERSIONS).map(onMainVersion),

  ...EDGE_VERSIONS.filter((version) => text !== '' || !isEnded(version)).map(onEdgeVersion),
  ...Object.entries(MAIN_VERSIONS).map(markedOnMainVersion),
  ...['7.22', '8'].map(onBabel),
].filter(({ files }) => files.length > 0);
const steps = all.filter(({ name }) => name.includes(text));
if (steps.length === 0) {
  console.error(`No step is named "${text}". The steps are ${all.map(({ name }) => name).join(', ')}.`);
  process.exit(1);
}

// All are installed first, so that a missing micromamba does not show only after a long step.
const ready = steps.map((step) => ({
  ...step,
  node: step.version ? provideNode(step.version) : process.execPath,
}));
// A large step keeps every core busy. A small one spends most of its time in one test file, so two run at once.
const large = ready.filter(({ isLarge }) => isLarge);
const small = ready.filter(({ isLarge }) => !isLarge);
const results = [...(await runAll(large, 1)), ...(await runAll(small, 2))];
console.table(results);
process.exitCode = results.every(({ passed }) => passed) ? 0 : 1;
