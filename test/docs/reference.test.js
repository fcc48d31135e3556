// Checks the manual against the code that it describes.
const { matches, readPage } = require('./markdown');

const sorted = (names) => [...new Set(names)].sort();

function codesInSource() {
  const [, union] = /type ErrorCode =([^;]+)/.exec(readPage('packages/protocol/src/errors.ts'));
  return sorted(matches(union, /'(\w+)'/g).map((code) => `LIVESEAM_${code}`));
}

test('troubleshooting.md has an entry for each error code and no other, in order', () => {
  expect(matches(readPage('docs/troubleshooting.md'), /^### (LIVESEAM_\w+)/gm)).toEqual(codesInSource());
});

test('the table that opens api.md names every function', () => {
  const table = readPage('docs/api.md').split('\n## ')[0].match(/^\|.*/gm).join('\n');
  const declared = matches(
    readPage('packages/runtime/src/support/public-types.ts'),
    /declare function (\w+)/g,
  );
  expect(sorted(matches(table, /`(\w+)`/g))).toEqual(sorted(declared));
});
