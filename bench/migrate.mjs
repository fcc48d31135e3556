// `liveseam migrate` on 1,000 test files of 150 lines, each with three mocks.
import { compare, createProject } from './measure.mjs';

const FILES = 1000;

const oneTest = (index) => `
  it('handles order ${index}', async () => {
    const order = { id: ${index}, lines: [{ price: 10, count: 2 }] };
    send.mockResolvedValueOnce({ status: 200, body: order });
    const result = await run(order);
    expect(result).toEqual({ ...order, total: RATE * 20 });
    expect(send).toHaveBeenCalledTimes(1);
  });
`;

// The last factory needs an import, so it is converted only once the imports are seen to load its module.
const testFile = (index) => `import { run } from '../src/unit-${index}.js';
import { RATE } from '../src/rates.js';

const send = jest.fn();
jest.mock('node:fs');
jest.mock('../src/client.js', () => ({ ...jest.requireActual('../src/client.js'), send }));
jest.mock('../src/tax.js', () => ({ tax: (amount) => amount * RATE }));

describe('unit ${index}', () => {${Array.from({ length: 18 }, (_, each) => oneTest(each)).join('')}});
`;

function projectFiles() {
  const files = {
    'src/client.js': 'export const send = () => {};',
    'src/rates.js': 'export const RATE = 0.2;',
    'src/tax.js': 'export const tax = () => 0;',
  };
  for (let index = 0; index < FILES; index++) {
    files[`src/unit-${index}.js`] = "import './tax.js';\nexport { send as run } from './client.js';";
    files[`test/unit-${index}.test.js`] = testFile(index);
  }
  return files;
}

export function migrate() {
  compare({
    [`${FILES} files, goal 60 s`]() {
      const project = createProject(projectFiles());
      const { ms, stdout } = project.node([project.bin('liveseam'), 'migrate']);
      if (!stdout.includes(`Converted ${FILES * 3} of ${FILES * 3} calls`)) throw new Error(stdout);
      return { s: ms / 1000 };
    },
  });
}
