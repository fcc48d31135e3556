const { readFileSync } = require('node:fs');
const { features } = require('./features');
const { PAGE, TABLE, tableRows } = require('./table');

test('the table in docs/hosts.md says what the cases prove (`node scripts/host-table.mjs` rewrites it)', () => {
  const [head, , ...body] = readFileSync(PAGE, 'utf8').match(TABLE)[0].trim().split('\n');
  const cellsOf = (line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim());
  expect([head, ...body].map(cellsOf)).toEqual(tableRows());
});

test('no two cases have one name, so that a report identifies its test', () => {
  const names = features.flatMap((feature) => feature.tests);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});
