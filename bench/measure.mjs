// Temporary projects, processes and medians.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { MAIN_VERSIONS, provideNode } from '../scripts/node-versions.mjs';
import tools from '../test/support/tools.js';

const { ROOT, binOf, fromMatrix, linkPackages, packagesIn } = tools;

export const NODE = process.env.BENCH_NODE ?? provideNode(MAIN_VERSIONS[24]);
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
export const REGISTER = ['--import', 'liveseam/register'];

/** The statement with which a script that measures itself prints its figures. */
export const print = (figures) => `process.stdout.write('\\n' + JSON.stringify(${figures}) + '\\n');`;

export const nodeVersion = (node) => spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout.trim();

const base = realpathSync(mkdtempSync(join(tmpdir(), 'liveseam-bench-')));
if (!process.env.BENCH_KEEP) process.on('exit', () => rmSync(base, { recursive: true, force: true }));
linkPackages(base, {
  ...packagesIn(join(ROOT, 'test')),
  ...packagesIn(ROOT),
  ...fromMatrix(['@swc/core', '@swc/jest', 'esmock', 'ts-jest', 'vitest']),
});

export const createFolder = (name) => mkdtempSync(join(base, `${name}-`));

export function createProject(files, liveseam = ROOT) {
  const root = createFolder('project');
  for (const part of ['dist', 'package.json']) {
    cpSync(join(liveseam, part), join(root, 'node_modules', 'liveseam', part), { recursive: true });
  }
  for (const [file, content] of Object.entries({ 'package.json': { type: 'module' }, ...files })) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), typeof content === 'string' ? content : JSON.stringify(content));
  }

  /** A run that fails is no measurement, so it ends the benchmark. */
  function node(args) {
    const started = performance.now();
    const { status, stdout, stderr } = spawnSync(NODE, args, {
      cwd: root,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (status !== 0) throw new Error(`node ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
    return { ms: performance.now() - started, stdout };
  }
  return {
    root,
    node,
    /** For a script that measures itself, and prints its figures as one line of JSON. */
    figures: (args) => JSON.parse(/^\{.*\}$/m.exec(node(args).stdout)[0]),
    read: (file) => readFileSync(join(root, file), 'utf8'),
    bin: (name) => binOf(name, root),
    clearCaches() {
      for (const name of ['.cache', '.vitest-cache'])
        rmSync(join(root, 'node_modules', name), { recursive: true, force: true });
    },
  };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** `contenders` is `{ name: () => figures }`. They take turns, after one round that warms the caches. */
export function compare(contenders) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [name, measure] of Object.entries(contenders)) samples[name].push(measure());
  }
  const mediansOf = ([first, ...rest]) =>
    Object.fromEntries(Object.keys(first).map((key) => [key, median(rest.map((figures) => figures[key]))]));
  const medians = Object.fromEntries(Object.entries(samples).map(([name, list]) => [name, mediansOf(list)]));

  const shown = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));
  for (const [name, figures] of Object.entries(medians)) {
    console.log(
      `  ${name}: ${Object.entries(figures)
        .map(([key, value]) => `${shown(value)} ${key}`)
        .join(', ')}`,
    );
  }
  return function ratio(one, other, { key = Object.keys(medians[one])[0], atMost, atLeast } = {}) {
    const value = medians[one][key] / medians[other][key];
    const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? 0);
    const target = atMost ? `at most ${atMost}×` : atLeast && `at least ${atLeast}×`;
    console.log(
      `${one} / ${other} (${key}): ${shown(value)}×${target ? `, target ${target}: ${met ? 'met' : 'MISSED'}` : ''}`,
    );
  };
}
