// Turns a seed into samples, and samples into the files of a project.
const { createChance } = require('../../../../support/chance');
const { KINDS } = require('./kinds');

const OPERATIONS_PER_SAMPLE = 12;

/** Each way of mocking gets a module of its own with the same text, so that no state passes between them. */
const MODULES = [
  'real',
  'spied',
  'members',
  'replaced',
  'twin',
  'automock',
  'spies',
  'deepSpies',
  'partial',
  'underCopy',
];

/** One sample of each kind for each round. */
function generateSamples(seed, rounds) {
  const chance = createChance(seed);
  return Array.from({ length: rounds }).flatMap(() =>
    Object.entries(KINDS).map(([kind, generate]) => {
      const { source, operations, members } = generate(chance);
      const steps = Array.from({ length: OPERATIONS_PER_SAMPLE }, () => ({
        operation: chance.pick(operations),
        number: chance.below(4),
      }));
      return { kind, source: source.trim(), steps, members: members.length > 0 ? chance.some(members) : [] };
    }),
  );
}

const codeOf = ({ operation, number }) => operation.replace(/\bN\b/g, number);

function planOf({ steps, members }, index) {
  const operations = steps.map((step) => `({ v, o, ownKeys }) => ${codeOf(step)}`);
  const places = members.map(([holder, key, side]) => `(v) => [${holder}, ${key}, ${JSON.stringify(side)}]`);
  return `{ name: 'V${index}', operations: [${operations}], members: [${places}] }`;
}

function filesFor(samples) {
  const imports = "import { EventEmitter } from 'node:events';";
  const values = samples.map(({ source }, index) => source.replace(/\bV(?=\b|_)/g, `V${index}`));
  const text = [imports, "export const marker = 'real';", ...values].join('\n');
  return {
    ...Object.fromEntries(MODULES.map((name) => [`${name}.js`, text])),
    'plans.js': `${imports}\nimport { promisify } from 'node:util';\nexport default [\n${samples.map(planOf).join(',\n')}];`,
    'reader.js': "import * as values from './underCopy.js';\nexport const read = (name) => values[name];",
  };
}

module.exports = { codeOf, filesFor, generateSamples };
