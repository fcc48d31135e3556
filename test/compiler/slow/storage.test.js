const fs = require('node:fs');
const path = require('node:path');
const { cold, createProject, temporaryFolder, warm } = require('../project');

const FILES = { 'babel.config.json': {}, 'main.js': `module.exports = 'right';` };

/** Replaces fs.writeFileSync before the compiler loads. */
function withWrites(project, replacement) {
  project.write({
    'disk.cjs': `const fs = require('node:fs'); const write = fs.writeFileSync; fs.writeFileSync = ${replacement};`,
  });
  return { flags: ['--require', './disk.cjs'] };
}

test.concurrent('LIVESEAM_CACHE moves the cache or turns it off', async () => {
  const project = createProject(FILES);
  expect(await project.main({ env: { LIVESEAM_CACHE: 'off' } })).toEqual(cold('right'));
  const env = { LIVESEAM_CACHE: path.join(temporaryFolder(), 'moved') };
  expect(await project.main({ env })).toEqual(cold('right'));
  expect(await project.main({ env })).toEqual(warm('right'));
  expect([project.cache, project.path('off')].filter(fs.existsSync)).toEqual([]);
});

test.concurrent('truncated and altered entries are compiled again', async () => {
  const project = createProject(FILES);
  await project.main();
  for (const damage of [(text) => text.slice(0, -9), (text) => text.replaceAll('right', 'wrong')]) {
    for (const file of project.cacheFiles()) fs.writeFileSync(file, damage(fs.readFileSync(file, 'utf8')));
    expect(await project.main()).toEqual(cold('right'));
  }
  expect(await project.main()).toEqual(warm('right'));
});

test.concurrent('a process killed in mid-write leaves nothing that is believed', async () => {
  const project = createProject(FILES);
  const killer = `(file, text, options) => {
    if (!text.includes('right')) return write(file, text, options);
    write(file, text.slice(0, text.indexOf('right') + 2), options);
    process.kill(process.pid, 'SIGKILL');
  }`;
  await expect(project.main(withWrites(project, killer))).rejects.toThrow('Command failed');
  expect(await project.main()).toEqual(cold('right'));
});

test.concurrent('a full disk costs only time, and leaves no drafts', async () => {
  const project = createProject(FILES);
  const full = `(file, text, options) => {
    write(file, text.slice(0, 20), options);
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  }`;
  expect(await project.main(withWrites(project, full))).toEqual(cold('right'));
  expect(project.cacheFiles()).toEqual([]);
});

test.concurrent('a read-only cache is still read, and an edit is compiled each time', async () => {
  const project = createProject(FILES);
  await project.main();
  const readOnly = withWrites(
    project,
    `() => { throw Object.assign(new Error('read-only'), { code: 'EROFS' }); }`,
  );
  expect(await project.main(readOnly)).toEqual(warm('right'));
  project.write({ 'main.js': `module.exports = 'edited';` });
  expect(await project.main(readOnly)).toEqual(cold('edited'));
  expect(await project.main(readOnly)).toEqual(cold('edited'));
});

test.concurrent('a cache that cannot be created costs only time', async () => {
  // A file in the way stops root too, which permissions do not.
  const project = createProject({ ...FILES, 'node_modules/.cache': '' });
  expect(await project.main()).toEqual(cold('right'));
});

test.concurrent('parallel workers fill one cache', async () => {
  const numbers = [...Array(30).keys()];
  const sources = numbers.map((number) => [`m${number}.js`, `module.exports = ${number};`]);
  const project = createProject({ ...FILES, ...Object.fromEntries(sources) });
  const load = (list) =>
    project.run(`({ evaluate }) => [${list}].map((number) => evaluate('m' + number + '.js'))`);
  const shares = [numbers.slice(0, 20), numbers.slice(10), numbers.slice(5, 25).reverse()];
  const results = await Promise.all(shares.map(load));
  expect(results.map(({ value }) => value)).toEqual(shares);
  expect(await load(numbers)).toEqual(warm(numbers));
});

test.concurrent(
  'edits replace an entry, and a full cache drops its oldest files and nothing else',
  async () => {
    const project = createProject(FILES);
    const { value: counts } = await project.run(({ compile, fs }) =>
      [1, 2, 3, 4].map((number) => {
        compile('main.js', { source: `module.exports = ${number};` });
        return fs.readdirSync('node_modules/.cache/liveseam').length;
      }),
    );
    expect(new Set(counts).size).toBe(1);

    const old = ['a.seam', 'b.seam', 'c.seam', 'notes.txt'].map((name) => path.join(project.cache, name));
    old.forEach((file, index) => {
      fs.writeFileSync(file, '');
      fs.truncateSync(file, 100 * 1024 * 1024);
      fs.utimesSync(file, 1000 - index, 1000 - index);
    });
    fs.writeFileSync(path.join(project.cache, 'usage.seam'), '.'.repeat(75_000));
    expect(await project.main()).toEqual(cold('right'));
    expect(old.map((file) => fs.existsSync(file))).toEqual([true, false, false, true]);
    expect(await project.main()).toEqual(warm('right'));
  },
);

test.concurrent("a test's spies on node:fs neither see nor break a compilation", async () => {
  const { value } = await createProject(FILES).run(({ evaluate, fs, require }) => {
    // A host has loaded the runtime before any test runs.
    require('liveseam/runtime');
    const calls = [];
    const names = ['readFileSync', 'existsSync', 'statSync', 'readdirSync', 'writeFileSync', 'mkdirSync'];
    const spy = (file) => void calls.push(file);
    const { env } = process;
    for (const name of names) fs[name] = spy;
    return [evaluate('main.js'), calls, names.every((name) => fs[name] === spy), process.env === env];
  });
  expect(value).toEqual(['right', [], true, true]);
});
