// Real packages, compiled whole, against their own files.
const { readFileSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { packageFolder } = require('../../support');
const { compileJobs, createJobProject, runJobs } = require('../support');

/** Calls every export with each list of arguments, and logs the result or the error. */
const exercise = (entry, inputs, unpredictable) => `
  import { inspect } from 'node:util';
  import * as all from '${entry}';
  for (const [name, value] of Object.entries(all)) {
    log.push([name, typeof value, value?.name, value?.length].join());
    if (typeof value !== 'function' || ${unpredictable}.test(name)) continue;
    for (const args of ${inputs}) {
      try { log.push(inspect(value(...args)).replace(/\\n +at .*/g, '')); } catch (error) { log.push(error.name); }
    }
  }`;

const PACKAGES = {
  'lodash-es': {
    entry: 'lodash.js',
    inputs: `[[[3, 1, [2], 1], 2], ['Foo barBaz', 'a'], [{ a: 1, b: { c: [2] } }, 'b.c'], [[1, 2, 3], (n) => n % 2], [7, 3]]`,
    unpredictable: /^(now|random|sample|sampleSize|shuffle|defer|delay|mixin)$/,
  },
  'date-fns': {
    entry: 'index.js',
    inputs: `[[new Date(2020, 1, 29, 13), 3], [new Date(2021, 5, 1), new Date(2019, 0, 31)], [new Date(2020, 0, 5), 'PPpp'], ['2020-02-03T04:05:06Z'], ['03.02.2020', 'dd.MM.yyyy', new Date(0)]]`,
    unpredictable: /Now|day$|Tomorrow|isThis|DefaultOptions/,
  },
};

// Not date-fns's bundles, nor the locales and curried copies that its entry does not load.
const isLoaded = (file) => file.endsWith('.js') && !/^(cdn|fp|locale[\\/](?!en-US|_lib))/.test(file);

test.each(Object.entries(PACKAGES))(
  '%s has the same exports and results',
  async (name, { entry, inputs, unpredictable }) => {
    const folder = packageFolder(name);
    const sources = readdirSync(folder, { recursive: true }).filter(isLoaded);
    const files = Object.fromEntries(sources.map((file) => [file, readFileSync(join(folder, file), 'utf8')]));
    const jobs = [
      {
        folder: 'compiled',
        setup: 'esm',
        babelOptions: { sourceMaps: false },
        files: { ...files, 'main.js': exercise(`./${entry}`, inputs, unpredictable) },
      },
      {
        folder: 'plain',
        setup: 'esm',
        plain: true,
        files: { 'main.js': exercise(name, inputs, unpredictable) },
      },
    ];
    const project = createJobProject();
    expect(await compileJobs(project, jobs)).toEqual({ errors: {}, warnings: '' });
    expect(project.read('compiled/add.js')).toContain('liveseam/runtime');

    const { compiled, plain } = await runJobs(project, jobs);
    expect(plain.log.length).toBeGreaterThan(1000);
    expect(compiled).toEqual(plain);
  },
);
