// Checks the manual against the code that it describes.
const { existsSync, readFileSync, readdirSync } = require('node:fs');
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
  const sources = readdirSync(join(ROOT, 'packages')).flatMap((name) => {
    const folder = join(ROOT, 'packages', name, 'src');
    const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
    return files.map((file) => readFileSync(join(folder, file), 'utf8'));
  });
  const source = sources.join('\n');
  // The runtime's failure() adds the prefix. The other packages spell their codes out.
  const short = matches(/type ErrorCode =([^;]+)/.exec(source)[1], /'(\w+)'/g);
  const full = matches(source, /(?<!env\()['[](LIVESEAM_[A-Z_]+)['\]]/g);
  return sorted([...short.map((code) => `LIVESEAM_${code}`), ...full]);
}

test('troubleshooting.md has an entry for each error code and no other, in order', () => {
  expect(matches(readPage('docs/troubleshooting.md'), /^### (LIVESEAM_\w+)/gm)).toEqual(codesInSource());
});

test('the table that opens api.md names every function', () => {
  const table = readPage('docs/api.md').split('\n## ')[0].match(/^\|.*/gm).join('\n');
  const declared = matches(readPage('packages/runtime/src/types.ts'), /declare function (\w+)/g);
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
