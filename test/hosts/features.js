// Reads test/cases: a folder that holds test files is a feature. One with an options.json runs alone, with those options.
const { existsSync, readFileSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { parseSync, traverse } = require('@babel/core');

const CASES = join(__dirname, '..', 'cases');

function testsDeclaredIn(file) {
  const options = { configFile: false, babelrc: false, parserOpts: { plugins: ['jsx'] } };
  const names = [];
  traverse(parseSync(readFileSync(join(CASES, file), 'utf8'), options), {
    CallExpression({ node }) {
      if (node.callee.name === 'test') names.push(node.arguments[0].value);
    },
  });
  if (names.length === 0 || names.includes(undefined))
    throw new Error(`${file} must declare tests, each with a string literal for its name.`);
  return names;
}

function readFeature(name) {
  const files = readdirSync(join(CASES, name))
    .filter((file) => /\.test\.[cm]?jsx?$/.test(file))
    .map((file) => `${name}/${file}`);
  const optionsFile = join(CASES, name, 'options.json');
  const options = existsSync(optionsFile) ? require(optionsFile) : undefined;
  return { name, files, options, tests: files.flatMap(testsDeclaredIn) };
}

const features = readdirSync(CASES, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map((entry) => readFeature(entry.name))
  .filter((feature) => feature.files.length > 0);

/** A feature with only its first test file, for runs that would take too long with all. */
const sampleOf = (feature) => ({
  ...feature,
  files: [feature.files[0]],
  tests: testsDeclaredIn(feature.files[0]),
});

module.exports = { CASES, features, sampleOf };
