// The oldest Vitest, whose mock functions differ from those of later ones.
const { createProject, expectSuccess, fromMatrix, inNode, vitestArgs } = require('../../support');

test("Vitest 3's vi.spyOn gives our mock functions back, and spies on any other", async () => {
  const project = createProject(
    {
      'db.js': `export const query = () => 'real';\nexport class Repo { find() { return 'real'; } }`,
      'prices.js': 'export const tax = () => 1;',
      'vitest.config.js': inNode(),
      'a.test.js': `import fs from 'node:fs';
import { mock } from 'liveseam';
import { expect, test, vi } from 'vitest';
import * as db from './db.js';
import * as prices from './prices.js';
mock('node:fs');
mock('./db.js');
mock('./prices.js', { spy: true });
test.each([[fs, 'existsSync'], [db, 'query'], [db.Repo.prototype, 'find'], [prices, 'tax'], [{ run() {} }, 'run']])(
  'a spy %#',
  (object, key) => {
    const spy = vi.spyOn(object, key).mockReturnValue('fake');
    expect(object[key]()).toBe('fake');
    expect(spy).toHaveBeenCalledOnce();
  },
);`,
    },
    { links: fromMatrix(['vitest'], 'vitest-3') },
  );
  const { output } = expectSuccess(await project.node(vitestArgs(project)));
  expect(output).toMatch(/RUN +v3\.[^]*Tests +5 passed/);
});

test('reuseWorkers is refused, with the version that it needs', async () => {
  const project = createProject(
    { 'vitest.config.js': inNode({ options: '{ reuseWorkers: true }' }), 'a.test.js': '' },
    { links: fromMatrix(['vitest'], 'vitest-3') },
  );
  const { output } = await project.node(vitestArgs(project));
  expect(output).toMatch(/LIVESEAM_UNSUPPORTED.*needs Vitest 4\.1.*This is 3\./);
});
