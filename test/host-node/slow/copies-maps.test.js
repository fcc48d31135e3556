// A test file's copy of a module gets its source map only when a stack trace needs it.
// @also-on node-24 node-26
const { createProject, expectSuccess, mochaArgs } = require('../../support');

const REPO = "import { query } from './db.js';\nexport const find = () => query(query(null).name);\n";

test("a stack trace through each file's copy has the source's line and column", async () => {
  const testFile = `import { mock } from 'liveseam';
import { find } from '../repo.js';
mock('../db.js', () => ({ query: (row) => row }));
it('throws', () => {
  try {
    find();
  } catch (error) {
    console.log(error.stack.split('\\n')[1]);
  }
});`;
  const project = createProject({
    'db.js': 'export const query = () => ({});',
    'repo.js': REPO,
    'test/a.test.js': testFile,
    'test/b.test.js': testFile,
  });
  const { stdout } = expectSuccess(await project.node(mochaArgs(project, [])));
  const place = `repo.js:2:${REPO.split('\n')[1].indexOf('.name') + 1}`;
  expect(stdout.match(/repo\.js[^)\n]*/g)).toEqual([place, place]);
});
