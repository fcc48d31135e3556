const { SourceMap } = require('node:module');
const { MAIN, cold, createProject, warm, wordPlugin } = require('./project');

const mapOf = (code) => JSON.parse(Buffer.from(code.split('base64,').at(-1), 'base64'));
const bodyOf = (code) => code.slice(0, code.lastIndexOf('//#'));

describe('with no config', () => {
  const carried = { version: 3, sources: ['../src/first.ts'], names: [], mappings: 'AAUA' };
  const project = createProject({
    'modern.js': `\uFEFFimport data from './a.json' with { type: 'json' };\r\nusing file = data;\r\nawait /[a--b]/v;`,
    'sloppy.js': `#!/usr/bin/env node\nwith (Math) module.exports = max(010, 1);\nif (!new.target) return;`,
    'a #1 100%.js': `\n\nthrow new Error('third line');`,
    'built.js': `run();\n//# sourceMappingURL=maps/built.js.map\n`,
    'maps/built.js.map': carried,
    'long.js': `module.exports = '${'x'.repeat(600_000)}';`,
    'ignored.js': `// liveseam-ignore\nexport const a = 1;`,
    'broken.js': `\n\nlet a = ;`,
    'typed.ts': `export class A { constructor(@inject() private a: number) {} }`,
    'view.js': `export const view = <b />;`,
  });
  let results;

  beforeAll(async () => {
    ({ value: results } = await project.run(({ compile, evaluate, failure }) => ({
      modern: compile('modern.js'),
      sloppy: evaluate('sloppy.js'),
      odd: compile('a #1 100%.js'),
      built: compile('built.js'),
      long: evaluate('long.js').length,
      ignored: compile('ignored.js'),
      broken: failure('broken.js'),
      claimed: ['typed.ts', 'view.js'].map((name) => compile(name, { claimed: true }).code),
      unclaimed: ['typed.ts', 'view.js'].map((name) => failure(name)),
    })));
  });

  test('parses what Node parses, and prints no warning', () => {
    expect(results.modern.outline.format).toBe('module');
    expect(results.modern.code).toMatch(/with \{ type: 'json' \}/);
    expect([results.sloppy, results.long]).toEqual([8, 600_000]);
  });

  test('keeps lines, and names the source by a relative URL', () => {
    expect(results.odd.code.split('\n')[2]).toContain('third line');
    expect(mapOf(results.odd.code).sources).toEqual(['a%20%231%20100%25.js']);
    expect(mapOf(results.odd.code)).not.toHaveProperty('sourcesContent');
  });

  test('chains onto the map that a source carries', () => {
    const column = results.built.code.indexOf('run()');
    const { originalSource, originalLine } = new SourceMap(mapOf(results.built.code)).findEntry(0, column);
    expect([originalSource, originalLine]).toEqual(['src/first.ts', 10]);
    expect(bodyOf(results.built.code)).not.toContain('sourceMappingURL');
  });

  test('gives no outline for a file that opts out', () => {
    expect(results.ignored).toEqual({ code: expect.stringContaining('export const a = 1') });
  });

  test('names the file and line of a syntax error', () => {
    expect(results.broken.message).toContain(`${project.path('broken.js')}: Unexpected token (3:8)`);
  });

  test('leaves TypeScript and JSX for a later step that claims them', () => {
    expect(results.claimed).toEqual([
      expect.stringContaining('private a: number'),
      expect.stringContaining('<b />'),
    ]);
  });

  test('names the preset that is missing', () => {
    expect(results.unclaimed).toEqual(
      [
        /^\[LIVESEAM_PRESET_MISSING] .*typed\.ts .*@babel\/preset-typescript/,
        /view\.js .*@babel\/preset-react/,
      ].map((message) => ({ code: 'LIVESEAM_PRESET_MISSING', message: expect.stringMatching(message) })),
    );
  });
});

test.concurrent('uses the installed TypeScript and React presets where the config has none', async () => {
  const project = createProject({ 'view.tsx': `export const view = (name: string) => <b>{name}</b>;` });
  project.install('@babel/preset-typescript').install('@babel/preset-react');
  const { value } = await project.run(({ compile }) => compile('view.tsx').code);
  expect(bodyOf(value)).toContain('react/jsx-runtime');
  expect(bodyOf(value)).not.toMatch(/: string|<b>/);
});

test.concurrent("converts ES syntax with the project's presets only where Node wants CommonJS", async () => {
  const project = createProject({
    'babel.config.json': { presets: [['@babel/preset-env', { targets: { node: 'current' } }]] },
    'a.js': `export const a = 1;`,
  }).install('@babel/preset-env');
  const formats = ({ compile }) =>
    ['commonjs', 'module'].map((format) => compile('a.js', { format }).outline.format);
  expect(await project.run(formats)).toEqual(cold(['commonjs', 'module']));
  expect(await project.run(formats)).toEqual(warm(['commonjs', 'module']));
});

test.concurrent("finds a monorepo's root config and the package's own from a subfolder", async () => {
  const project = createProject({
    'babel.config.js': `module.exports = { plugins: [${wordPlugin(`'root'`)}] };`,
    'packages/a/package.json': {},
    'packages/a/.babelrc.js': `module.exports = { plugins: [${wordPlugin(`'own'`).replace('WORD', 'OWN')}] };`,
    'packages/a/src/main.js': `module.exports = [WORD, OWN];`,
  });
  expect(await project.main({ cwd: 'packages/a/src' })).toEqual(cold(['root', 'own']));
});

test.concurrent("keeps the config's copy of a helper apart from the tests'", async () => {
  const project = createProject({
    'babel.config.js': `const word = require('./helper'); module.exports = { plugins: [${wordPlugin('word')}] };`,
    'helper.js': `module.exports = globalThis.owner ?? 'Babel';`,
    'main.js': MAIN,
  });
  const { value } = await project.run(({ evaluate, require }) => {
    globalThis.owner = 'the tests';
    return [evaluate('main.js'), require('./helper')];
  });
  expect(value).toEqual(['Babel', 'the tests']);
});

test.concurrent('refuses a file that is too large or too deep, under a small heap', async () => {
  const project = createProject({
    'large.js': 'run();\n'.repeat(1_500_000),
    'deep.js': `x = ${'['.repeat(100_000)}${']'.repeat(100_000)};`,
    'chain.js': `x = a${'.b()'.repeat(20_000)};`,
  });
  const { value } = await project.run(
    ({ failure }) => ['large.js', 'deep.js', 'chain.js'].map((name) => failure(name)),
    {
      flags: ['--max-old-space-size=512'],
    },
  );
  const refusal = (code, name) => ({
    code,
    message: expect.stringMatching(new RegExp(`^\\[${code}] .*${name} .*"exclude"`)),
  });
  expect(value).toEqual([
    refusal('LIVESEAM_FILE_TOO_LARGE', 'large.js'),
    refusal('LIVESEAM_FILE_TOO_DEEP', 'deep.js'),
    refusal('LIVESEAM_FILE_TOO_DEEP', 'chain.js'),
  ]);
});
