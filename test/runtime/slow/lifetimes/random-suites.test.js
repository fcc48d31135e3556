// Random trees of blocks, hooks and tests run under `autoRestore` on the real runners. Each test prints what it sees.
const { existsSync } = require('node:fs');
const { createChance } = require('../../../support/chance');
const { NODE_MAJOR, createProject } = require('../../../support');
const { expectedLines } = require('./model');
const { renderProject } = require('./render');
const runners = require('./runners');
const { REPORT_TO_FILE } = require('./support');
const { createFiles } = require('./trees');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? NODE_MAJOR);
const FILES = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 4);

const runsHere = ({ onlyOn = NODE_MAJOR }) => onlyOn === NODE_MAJOR;

test.concurrent.each(
  runners.filter(runsHere).map((runner, index) => [runner.name, SEED * 100 + index, runner]),
)(
  'under %s, each test sees what the model says (seed %d)',
  async (_, seed, { can, words, files, links, args, type = 'module' }) => {
    const trees = createFiles(seed, FILES, can);
    const project = createProject(
      {
        'package.json': { type, liveseam: { autoRestore: true } },
        'report.js': REPORT_TO_FILE,
        ...renderProject(trees, words),
        ...files,
      },
      { links: links?.() },
    );
    const { below } = createChance(seed);
    const shuffled = trees.map(({ name }) => [below(1000), `${name}.test.js`]).sort(([a], [b]) => a - b);
    const paths = shuffled.map(([, path]) => path);
    const { output } = await project.node(args(project, paths, seed));

    expect(output).not.toMatch(/LIVESEAM_/);
    const log = existsSync(project.path('seen.log')) ? project.read('seen.log') : output;
    expect(log.match(/(?<=^saw ).*/gm)?.sort() ?? output).toEqual(expectedLines(trees, can));
  },
);
