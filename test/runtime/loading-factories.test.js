// Not a shared case: it needs both a host that can await, and one that keeps the real modules from loading first.
const { REGISTER, createProject, expectSuccess } = require('../support');

const subclass = (name) => `import { Base } from './base.js';\nexport class ${name} extends Base {}`;

test('factories that import real modules find the mock that those need finished', async () => {
  const project = createProject({
    'base.js': "export class Base { kind = 'real'; }",
    'first.js': subclass('First'),
    'second.js': subclass('Second'),
    'main.js': `
      import { importActual, mock } from 'liveseam';
      import { First } from './first.js';
      import { Second } from './second.js';
      mock('./base.js', async (real) => {
        await new Promise((resolve) => setTimeout(resolve, 200));
        return { Base: class extends real.Base { kind = 'fake'; } };
      });
      mock('./first.js', async () => ({ ...(await importActual('./first.js')) }));
      mock('./second.js', async () => ({ ...(await importActual('./second.js')) }));
      console.log(new First().kind, new Second().kind);`,
  });
  const { stdout } = expectSuccess(await project.node([...REGISTER, 'main.js']));
  expect(stdout).toBe('fake fake\n');
});
