// What a program can see of its own text is the same under liveseam/register as on bare Node.
// @also-on node-24 node-edges
const { REGISTER, createProject, onEveryNode } = require('../support');
const { printed } = require('./support');

const FORMATS = {
  mjs: {
    head: (names, path) => `import ${names} from '${path}'`,
    prices: 'export const total = (n) => n; export class Till {}',
  },
  cjs: {
    head: (names, path) => `const ${names} = require('${path}')`,
    prices: 'exports.total = (n) => n; exports.Till = class {}',
  },
};

// No semicolons, odd spacing and trailing spaces, none of which Babel's own generator would keep.
const BODY = `
const seen = []
const attempt = (work) => { try { work() } catch (error) { seen.push(error.message) } }
function untouched( a,b ) {${'  '}
\t// "quoted"
  return ((a) +   b , 'x', [1,2,])
}
seen.push(String(untouched), total(1), String(x=>x  +1), String(class { m ( ) {} }))
seen.push(new Till() instanceof Till, String({ total,  async   m() { return \`a
b\` } }.m))
attempt(() => {
  seen.length // A comment
  assert.ok(total(1) === 2)
  seen.push('not this line')
})
attempt(() => assert(total(0)))
attempt(() => {
  ok(
    total(0),
  )
})
seen.push(/:(\\d+):\\d+\\)?$/m.exec(new Error().stack)[1])
console.log(JSON.stringify(seen))`;

/** In its place, a bare program has as many empty lines. */
const MOCK = `mock('./unused.cjs', () => ({
  text: \`two
lines\`,
  run() {},
}))`;

function program(extension, { before = '', after = '' }) {
  const { head } = FORMATS[extension];
  return [
    head('assert', 'node:assert'),
    head('{ ok }', 'node:assert/strict'),
    head('{ mock }', 'liveseam'),
    head('{\n  total,\n  Till,\n}', `./prices.${extension}`),
    before,
    BODY,
    after,
  ].join('\n');
}

describe.each([
  ['an ES module', 'mjs'],
  [onEveryNode('CommonJS'), 'cjs'],
])('in %s', (_, extension) => {
  test.concurrent('functions keep their text, and a failed assert.ok quotes itself', async () => {
    const blank = MOCK.replace(/.+/g, '');
    const asSaved = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    const project = createProject({
      'package.json': { liveseam: { unusedMocks: 'off' } },
      'unused.cjs': 'exports.text = exports.run = 1;',
      [`prices.${extension}`]: FORMATS[extension].prices,
      [`plain.${extension}`]: program(extension, { before: blank }),
      [`first.${extension}`]: program(extension, { before: MOCK }),
      [`last.${extension}`]: program(extension, { before: blank, after: MOCK }),
      [`saved.${extension}`]: asSaved(program(extension, { before: blank })),
    });
    const run = (flags, name) => printed(project, [...flags, `${name}.${extension}`]);
    const bare = await run([], 'plain');
    expect(bare).toContain('assert.ok(total(1) === 2)');
    for (const name of ['plain', 'first', 'last']) expect(await run(REGISTER, name)).toBe(bare);
    expect(await run(REGISTER, 'saved')).toBe(await run([], 'saved'));
  });
});
