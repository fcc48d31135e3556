// What holds for every Markdown page in the repository.
const { execFileSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { ROOT } = require('../support');
const { matches, readPage } = require('./markdown');

const MAX_COLUMNS = 120;

const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '*.md'];
const PAGES = execFileSync('git', listing, { cwd: ROOT, encoding: 'utf8' })
  .split('\0')
  .filter((page) => page && existsSync(join(ROOT, page)));

test.each(PAGES)('%s fits a terminal', (page) => {
  const lines = readPage(page).split(/\r?\n/);
  const tooWide = lines.flatMap((line, index) =>
    [...line].length > MAX_COLUMNS ? [`${page}:${index + 1}`] : [],
  );
  expect(tooWide).toEqual([]);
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
