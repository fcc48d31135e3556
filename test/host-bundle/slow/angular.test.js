// `ng test` bundles the specs with the application before Vitest sees them, so no module is left to mock.
// @also-on node-24
const { existsSync } = require('node:fs');
const { createProject, fromMatrix } = require('../../support');

const ANGULAR = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'];
const PACKAGES = [
  ...ANGULAR.map((name) => `@angular/${name}`),
  'jsdom',
  'rxjs',
  'tslib',
  'typescript',
  'vitest',
];

const [major, minor] = process.versions.node.split('.').map(Number);
const RUNS_ANGULAR = major >= 26 || (major === 24 && minor >= 15) || (major === 22 && minor >= 23);

const workspace = (testOptions) => ({
  version: 1,
  cli: { analytics: false },
  projects: {
    shop: {
      projectType: 'application',
      root: '',
      sourceRoot: 'src',
      architect: {
        build: {
          builder: '@angular/build:application',
          options: { browser: 'src/prices.ts', tsConfig: 'tsconfig.json' },
          configurations: { development: { optimization: false, sourceMap: true } },
        },
        test: { builder: '@angular/build:unit-test', options: { tsConfig: 'tsconfig.json', ...testOptions } },
      },
    },
  },
});

const APPLICATION = {
  'package.json': {},
  'tsconfig.json': {
    compilerOptions: {
      strict: true,
      skipLibCheck: true,
      target: 'ES2022',
      module: 'preserve',
      types: ['vitest/globals'],
    },
    include: ['src'],
  },
  'src/tax.ts': `export function tax(net: number) { return net / 10; }
export const CURRENCY: string = 'EUR';`,
  'src/prices.ts': `import { Injectable } from '@angular/core';
import { tax } from './tax';
@Injectable({ providedIn: 'root' })
export class Prices {
  total(net: number) { return net + tax(net); }
}`,
};

const WORKING = {
  'src/plain.spec.ts': `import { TestBed } from '@angular/core/testing';
import { Prices } from './prices';
it('uses nothing of Liveseam', () => expect(TestBed.inject(Prices).total(10)).toBe(11));`,
  'src/objects.spec.ts': `import { TestBed } from '@angular/core/testing';
import { fn, replace, restoreAll, spyOn } from 'liveseam';
import { Prices } from './prices';
it('spies on a service', () => {
  const prices = TestBed.inject(Prices);
  const total = spyOn(prices, 'total').mockReturnValue(0);
  expect(prices.total(10)).toBe(0);
  expect(total).toHaveBeenCalledWith(10);
  restoreAll();
  expect(prices.total(10)).toBe(11);
});
it('replaces a property', () => {
  const settings = { currency: 'EUR' };
  replace(settings, 'currency', 'CHF');
  expect(settings.currency).toBe('CHF');
});
it('follows the remedy', () => {
  TestBed.configureTestingModule({ providers: [{ provide: Prices, useValue: { total: fn(() => 5) } }] });
  expect(TestBed.inject(Prices).total(10)).toBe(5);
});`,
};

const REFUSED = {
  'src/hoisted.spec.ts': `import { mock } from 'liveseam';
import { Prices } from './prices';
mock('./tax', () => ({ tax: () => 0 }));
it('hoisted', () => expect(new Prices().total(10)).toBe(10));`,
  'src/calls.spec.ts': `import { importWith, mock, replace, spyOn } from 'liveseam';
import * as taxes from './tax';
it('in place', async () => void (await mock('./tax', () => ({ tax: () => 0 }))));
it('spy', () => void spyOn(taxes, 'tax'));
it('replacement', () => void replace(taxes, 'CURRENCY', 'CHF'));
it('copy', async () => void (await importWith('./prices', { './tax': () => ({ tax: () => 0 }) })));
it('spy after import()', async () => void spyOn(await import('./tax'), 'tax'));
it('second spy after import()', async () => void spyOn(await import('./tax'), 'tax'));`,
};

const WITH_PLUGIN = {
  'angular.json': workspace({ runnerConfig: 'vitest.config.mjs' }),
  'vitest.config.mjs': `import liveseam from 'liveseam/vite';
export default { plugins: [liveseam()] };`,
};

const refusalOf = (call) =>
  expect.stringMatching(
    new RegExp(`\\[LIVESEAM_UNSUPPORTED] ${call}\\(\\) .*Angular's test builder bundles.*TestBed provider`),
  );

(RUNS_ANGULAR ? describe : describe.skip).each([
  ['with the Vite plugin', WITH_PLUGIN],
  ['with no set-up', { 'angular.json': workspace() }],
])('ng test %s', (_, setUp) => {
  let output;
  let files;
  const resultOf = (spec) => files.find(({ name }) => name.endsWith(`${spec}.spec.ts`));

  beforeAll(async () => {
    const project = createProject(
      { ...APPLICATION, ...WORKING, ...REFUSED, ...setUp },
      { bare: true, links: fromMatrix(PACKAGES, 'angular') },
    );
    const args = [
      'test',
      '--watch=false',
      '--reporters=json',
      '--reporters=default',
      '--output-file=report.json',
    ];
    ({ output } = await project.node([project.bin('@angular/cli', 'ng'), ...args]));
    if (!existsSync(project.path('report.json'))) throw new Error(`No test ran:\n${output}`);
    files = JSON.parse(project.read('report.json')).testResults;
  });

  test('tests that mock no module pass, with fn() and spies on objects', () => {
    const results = ['plain', 'objects'].flatMap((spec) => resultOf(spec).assertionResults);
    expect(results.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed', 'passed']);
  });

  test('a hoisted mock fails its file, and says why', () => {
    expect(resultOf('hoisted')).toMatchObject({ status: 'failed', message: refusalOf('mock') });
  });

  test.each([
    ['in place', 'mock'],
    ['spy', 'spyOn'],
    ['replacement', 'replace'],
    ['copy', 'importWith'],
    ['spy after import()', 'spyOn'],
    ['second spy after import()', 'spyOn'],
  ])('%s: %s() fails, and says why', (title, call) => {
    const result = resultOf('calls').assertionResults.find((each) => each.title === title);
    expect(result.failureMessages).toEqual([refusalOf(call)]);
  });

  test('no other error or advice is given', () => {
    expect(new Set(output.match(/LIVESEAM_\w+/g))).toEqual(new Set(['LIVESEAM_UNSUPPORTED']));
    expect(output).not.toMatch(/liveseam\/(vite|register|babel)/);
  });
});
