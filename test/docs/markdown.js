// Reads the manual's code blocks. One whose first line is a comment with a file's name is that file.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('../support');

const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

/** The first group of each match. */
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/** `{ page, line, section, language, code, file }` for each block. */
function blocksOf(page) {
  const text = readPage(page);
  return [...text.matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(({ 1: language, 2: code, index }) => {
    const before = text.slice(0, index);
    return {
      page,
      line: before.split('\n').length,
      section: [...before.matchAll(/^## (.*)/gm)].at(-1)?.[1],
      language,
      code,
      file: /^(?:\/\/|#) (\S*\.\w+)\n/.exec(code)?.[1],
    };
  });
}

/** `{ path: text }` for the blocks that name a file. */
const filesIn = (blocks, folder = '') =>
  Object.fromEntries(blocks.filter(({ file }) => file).map(({ file, code }) => [folder + file, code]));

/** The modules that all samples use, which open the API page. */
const sampleModules = (folder) =>
  filesIn(
    blocksOf('docs/api.md').filter(({ section }) => !section),
    folder,
  );

module.exports = { blocksOf, filesIn, matches, readPage, sampleModules };
