// The fixtures run as Babel's generator prints them. Liveseam's own hosts print with one that keeps the source's text,
// which must give the same programs.
// @also-on babels
const { join } = require('node:path');
const { createProject, expectSuccess, packageFolder } = require('../../support');
const { readFixtures } = require('../support');

/** Places where new text could change the meaning of the text around it. */
const SEAMS = {
  title: 'seams',
  setups: ['esm', 'cjs', 'es5', 'ts+cjs'],
  fails: [],
  files: {
    'main.js': `import { a, B, tag } from './other.js'
let x = 1
a()
x = () => {}
(a)
x
a\`\${ a }x\${a}\`
new B.C.D(a), new B, new tag\`\`
const o = { a, __proto__: a, [a]: 1 }, { y = a } = o
function f(){return(a)in o?typeof(a):a?.b.c??(a?.b).c}
switch (x) {
  case 1: x
  case a: a()
}
if (x) a(); else if (a) for (const k of(a)) a(k); else import(a)
class K extends B { p = x
  static q = a }
export default(a)`,
  },
};

const withoutSemicolons = (source) => source.replace(/(?<!\b(for|while) .*);\n(?!\s*[([`/*<+-])/g, '\r\n');

test('the text that we keep parses as what Babel would print', async () => {
  const fixtures = ['language', 'dialects', 'hoisting', 'commonjs', 'internals'].flatMap((name) =>
    readFixtures(name).map((each) => ({ ...each, options: { internals: name === 'internals' } })),
  );
  const jobs = [SEAMS, ...fixtures]
    .filter(({ fails }) => fails.length === 0)
    .flatMap(({ title, setups, files, options = {} }) =>
      setups.flatMap((setup) =>
        Object.entries(files)
          .filter(([file]) => !/\.(json|cjs)$/.test(file))
          .map(([file, source]) => ({ title, setup, options, file, source: withoutSemicolons(source) })),
      ),
    );
  const links = { '@babel/core': packageFolder('@babel/core', process.env.LIVESEAM_TEST_BABEL) };
  const project = createProject({ 'jobs.json': jobs }, { links });
  const { stdout } = expectSuccess(
    await project.node([join(__dirname, '../support/print-twice.js'), 'jobs.json']),
  );
  expect(jobs.length).toBeGreaterThan(300);
  expect(JSON.parse(stdout)).toEqual([]);
});
