// Files as people save and install them, compiled by liveseam/register.
const { symlinkSync } = require('node:fs');
const { REGISTER, createProject, expectSuccess } = require('../support');

const clean = {
  'dep.js': "export const größe = () => 'real';\nthrow new Error('the real module ran');\n",
  'tool.cjs':
    "'use strict';\nconst { sep } = require('node:path');\nexports.strict = () => sep && (function () { return !this; })();\n",
  'app.js':
    "'use client';\nimport { größe } from './dep.js';\nexport const 名前 = größe();\nexport const own = () => 'real';\nexport const viaOwn = () => own();\n",
  'main.js': `import { mock, spyOn } from 'liveseam';
import * as app from './app.js';
import tool from './tool.cjs';
const line = /main\\.js.*:(\\d+):\\d+/.exec(new Error().stack.split('\\n')[1])[1];
mock('./dep.js', () => ({ größe: () => \`a\nb\${line}\` }));
spyOn(app, 'own').mockReturnValue('spied');
export default [app.名前, app.viaOwn(), tool.strict()];
`,
};

const same = (text) => text;
const FORMS = [
  ['clean', same],
  ['byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['hashbang', (text) => `#!/usr/bin/env node\n${text}`, 5],
  ['no final line break', (text) => `${text}// the end`],
  ["it's 100% #1 (größe) %20", same],
];

let project, results;

beforeAll(async () => {
  const files = FORMS.flatMap(([folder, save]) =>
    Object.entries(clean).map(([name, text]) => [`${folder}/${name}`, save(text)]),
  );
  project = createProject({
    ...Object.fromEntries(files),
    'broken.js': 'export const fine = 1;\nexport const broken = ;\n',
    'index.js': `import { pathToFileURL } from 'node:url';
      const results = {};
      for (const folder of ${JSON.stringify(FORMS.map(([folder]) => folder))}) {
        results[folder] = await import(pathToFileURL(folder + '/main.js')).then((main) => main.default, (error) => error.stack);
      }
      results.broken = await import('./broken.js').catch((error) => error.name + ' ' + error.message);
      console.log(JSON.stringify(results));`,
  });
  results = JSON.parse(expectSuccess(await project.node([...REGISTER, 'index.js'])).stdout);
});

test.each(FORMS.map(([folder, , line = 4]) => [folder, line]))('%s', (folder, line) => {
  expect(results[folder]).toEqual([`a\nb${line}`, 'spied', true]);
});

test('a syntax error names the file and the line', () => {
  expect(results.broken).toMatch(/^SyntaxError .*broken\.js.*\b2:\d+/);
});

test("a linked workspace package, and a package in pnpm's layout", async () => {
  const manifest = { type: 'module', exports: './index.js' };
  const store = 'node_modules/.pnpm/store@1.0.0/node_modules/store';
  // It lies outside the project, where `liveseam` does not resolve.
  const workspace = createProject({
    '../linked-workspace/package.json': manifest,
    '../linked-workspace/index.js':
      "export { legacy } from './legacy.cjs';\nexport const rate = () => 1;\nexport const fee = () => rate();",
    '../linked-workspace/legacy.cjs': "const { sep } = require('node:path');\nexports.legacy = typeof sep;",
    [`${store}/package.json`]: manifest,
    [`${store}/index.js`]: "export const read = () => 'real';\nthrow new Error('the real module ran');",
    'app.js': "import { read } from 'store';\nexport const atLoad = read();",
    'main.js': `import { mock, spyOn } from 'liveseam';
      import * as fees from 'fees';
      import { atLoad } from './app.js';
      mock('store', () => ({ read: () => 'fake' }));
      spyOn(fees, 'rate').mockReturnValue(2);
      console.log(atLoad, fees.fee(), fees.legacy);`,
  });
  for (const [name, target] of [
    ['fees', '../linked-workspace'],
    ['store', store],
  ]) {
    const link = workspace.path('node_modules', name);
    symlinkSync(workspace.path(target), link, 'junction');
  }
  const { output } = await workspace.node([...REGISTER, 'main.js']);
  expect(output).toBe('fake 2 string\n');
});
