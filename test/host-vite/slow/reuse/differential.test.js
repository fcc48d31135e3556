// Generated test files leave state behind, and report all that they can see of it. Each test must report the same with
// `reuseWorkers`, in any order of the files, as it does with isolation. LIVESEAM_TEST_SEED and LIVESEAM_TEST_ROUNDS
// give other and larger suites. @also-on node-24
const { basename } = require('node:path');
const { createProject, fromNode22, inNode, onOneNode, vitest5, vitestCommand } = require('../../../support');
const { createChance } = require('../../../support/chance');
const { FILES, IMPORTS, IN_DOM, IN_NODE } = require('./states');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? 1);
const ROUNDS = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 1);
const FILES_PER_ENVIRONMENT = 5 * ROUNDS;
const ORDERS = 2 * ROUNDS;

const statements = (states, key) =>
  states.flatMap((state) => (state[key] ? `${state[key]};` : [])).join('\n');

/** `when` says where the file leaves its state: in a test, at its top level, or there before it fails to load. */
function testFile(name, environment, all, chosen, when) {
  const seen = all.flatMap(([key, { see }]) => (see ? `${key}: (${see}),` : []));
  const leave = statements(chosen, 'leave');
  const last = statements(chosen, 'last');
  return `// @vitest-environment ${environment}
${IMPORTS}
${chosen.flatMap(({ top }) => top ?? []).join('\n')}
Object.assign(globalThis, { cleanUps: [], ticks: new Set() });
const own = [];
const heard = (who) => ticks.add('heard ' + who);
const passes = (check) => { try { check(); return true; } catch { return false; } };
async function look({ task }) {
  await sleep(5);
  task.meta.seen = JSON.parse(JSON.stringify({ own, ${seen.join('\n')} }));
}
${when === 'test' ? '' : leave}
${when === 'failure' ? `${last}\nthrow new Error('fails to load');` : ''}
test('before', look);
test('leaves', async () => { ${when === 'test' ? leave : ''} });
test('after', look);
test('last', () => { ${last} });
`.replaceAll(/\bME\b/g, JSON.stringify(name));
}

function generateSuite(chance, dom, pool) {
  const files = {};
  for (const environment of ['node', dom]) {
    const states = { ...IN_NODE, ...(environment === dom && IN_DOM) };
    const all = Object.entries(states).filter(([, { onlyForks }]) => pool === 'forks' || !onlyForks);
    for (let index = 0; index < FILES_PER_ENVIRONMENT; index++) {
      const name = `${environment}-${index}`;
      // The states of one group exclude each other. Each state has one file that is sure to try it.
      const picked = all.filter((_, each) => each % FILES_PER_ENVIRONMENT === index || chance.below(4) === 0);
      const chosen = [...new Map(picked.map(([key, state]) => [state.group ?? key, state])).values()];
      const when = index === 0 ? 'failure' : chance.pick(['test', 'top level']);
      files[`${name}.test.js`] = testFile(name, environment, all, chosen, when);
    }
  }
  return files;
}

async function resultsOf(project, args) {
  const report = ['--reporter=json', '--outputFile=report.json'];
  const { stderr } = await project.node(vitestCommand(project, 'run', [...report, ...args]), {
    env: { GIVEN: 'given', CI: 'true' },
    timeout: 150_000 * ROUNDS,
  });
  const results = (stderr.match(/.*(LIVESEAM_STATE_LEFT|Unhandled).*/g) ?? []).map(
    (line) => `printed: ${line}`,
  );
  for (const { name, message, assertionResults } of JSON.parse(project.read('report.json')).testResults) {
    const file = basename(name);
    if (message) results.push(`${file}: ${message}`);
    for (const { title, status, meta, failureMessages } of assertionResults) {
      results.push(`${file}, ${title}: ${failureMessages[0] ?? status}`);
      for (const [key, value] of Object.entries(meta.seen ?? {}))
        results.push(`${file}, ${title} sees ${key} as ${JSON.stringify(value)}`);
    }
  }
  return results;
}

const missingFrom = (list, others) => others.filter((each) => !list.includes(each));

async function compare(dom, pool, links) {
  const chance = createChance(SEED);
  const test = `globals: true, setupFiles: ['./set-up.js'], pool: '${pool}'`;
  const config = inNode({ options: '{ reuseWorkers: true }', test });
  const files = { ...FILES, ...generateSuite(chance, dom, pool), 'vitest.config.js': config };
  const project = createProject(files, { links });
  const alone = await resultsOf(project, ['--isolate']);
  const outcomes = alone.flatMap((line) => /^[\w-.]+(?:, \w+)?: (.*)/.exec(line)?.[1] ?? []);
  expect(new Set(outcomes)).toEqual(new Set(['passed', 'fails to load']));

  // A single worker gets all of its files at once, and one of several gets them one by one.
  for (let order = 0; order < ORDERS; order++) {
    const shuffled = ['--sequence.shuffle.files', `--sequence.seed=${1 + chance.below(1e6)}`];
    const reused = await resultsOf(project, [...shuffled, `--maxWorkers=${1 + (order % 2)}`]);
    expect({ lost: missingFrom(reused, alone), new: missingFrom(alone, reused) }).toEqual({
      lost: [],
      new: [],
    });
  }
}

const TIME_LIMIT = 300_000 * ROUNDS;
onOneNode('Vitest 4, with jsdom, in forks', () => compare('jsdom', 'forks'), TIME_LIMIT);
fromNode22(
  'Vitest 5, with happy-dom, in threads',
  () => compare('happy-dom', 'threads', vitest5()),
  TIME_LIMIT,
);
