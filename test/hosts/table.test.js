const { readFileSync } = require('node:fs');
const { features } = require('./features');
const { GENERATED, PAGE, generatedText } = require('./table');

test('the table in docs/hosts.md says what the cases prove (`node scripts/host-table.mjs` rewrites it)', () => {
  expect(readFileSync(PAGE, 'utf8').match(GENERATED)[0]).toBe(generatedText());
});

test('no two cases have one name, so that a report identifies its test', () => {
  const names = features.flatMap((feature) => feature.tests);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});
