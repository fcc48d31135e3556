// Run with LIVESEAM_UPDATE_DOCS=1 to write the plugin's output into the page.
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { REGISTER, ROOT } = require('../support');
const { compileJobs, createJobProject, runJobs } = require('./support');

const PAGE = join(ROOT, 'docs', 'how-it-works.md');
const NAMES = ['fee.js', 'main.js'];

const blockAfter = (label) => new RegExp(`(?<=<!-- ${label} -->\n(?:.*\n){1,2}\`\`\`js\n)[^]*?(?=\`\`\`)`);
const read = (label) => blockAfter(label).exec(readFileSync(PAGE, 'utf8'))[0];
const withoutLayout = (code) =>
  code
    .replace(/build: .*/, 'build:')
    .replace(/\((\w+)\) =>/g, '$1 =>')
    .replace(/,(?=\s*[)}])|\s/g, '')
    .replaceAll('"', "'");

test('the page shows what the plugin makes, and that runs', async () => {
  const files = Object.fromEntries(NAMES.map((name) => [name, read(name)]));
  const job = {
    folder: 'page',
    setup: 'esm',
    babelOptions: { sourceMaps: false },
    files: { ...files, 'rate.js': 'export const rate = () => 1;' },
  };
  const project = createJobProject();
  expect((await compileJobs(project, [job])).errors).toEqual({});

  for (const name of NAMES) {
    const [label, output] = [`${name}, compiled`, project.read(`page/${name}`)];
    if (process.env.LIVESEAM_UPDATE_DOCS) {
      writeFileSync(
        PAGE,
        readFileSync(PAGE, 'utf8').replace(blockAfter(label), () => `${output}\n`),
      );
    }
    expect(withoutLayout(read(label))).toBe(withoutLayout(output));
  }
  expect((await runJobs(project, [job], REGISTER)).page).toEqual({
    checks: 1,
    log: [],
  });
});
