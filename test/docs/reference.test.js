// Checks the manual against the code that it describes.
const { existsSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { ROOT } = require('../support');
const { readPage } = require('./markdown');

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
];

const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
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

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const isBroken = (link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(ROOT, target))) return true;
    return (
      anchor !== undefined &&
      !matches(readPage(target), /^#+ (.*)/gm)
        .map(anchorOf)
        .includes(anchor)
    );
  };
  const prose = readPage(page).replace(/^```[^]*?^```|`.*?`/gm, '');
  expect(matches(prose, /\]\((?!https?:)([^)]+)\)/g).filter(isBroken)).toEqual([]);
});
