const { Script, createContext } = require('node:vm');
const { buildSync } = require('esbuild');
const { createProject, expectSuccess } = require('../support');

test('a production build and a dev server give the same code with the plugin as without', async () => {
  const project = createProject({
    'tax.js': 'export const tax = (price) => price * Math.random();',
    'main.js': "import { tax } from './tax.js'; console.log(tax(5), import('./tax.js'));",
    'compare.js': `import { build, createServer } from 'vite';
      import { liveseam } from 'liveseam/vite';
      async function codeWith(plugins) {
        const config = { plugins, logLevel: 'silent', server: { middlewareMode: true, ws: false, watch: null } };
        const { output } = await build({ ...config, build: { write: false, rollupOptions: { input: 'main.js' } } });
        const server = await createServer(config);
        const served = await server.transformRequest('/main.js');
        await server.close();
        return [output[0].code, served.code];
      }
      console.log(JSON.stringify([await codeWith([]), await codeWith([liveseam()])]));`,
  });
  const [without, withPlugin] = JSON.parse(expectSuccess(await project.node(['compare.js'])).stdout);
  expect(without).toEqual([expect.stringContaining('Math.random'), expect.stringContaining('tax(5)')]);
  expect(withPlugin).toEqual(without);
});

test('an unknown option is an error that suggests the nearest', async () => {
  const source = "import liveseam from 'liveseam/vite'; liveseam({ exlude: 'vendor' });";
  const { stderr } = await createProject({ 'config.js': source }).node(['config.js']);
  expect(stderr).toContain('Did you mean "exclude"?');
});

test('the browser entries need nothing from Node, and two bundles share one runtime', () => {
  const project = createProject({
    'entry.js': "import * as api from 'liveseam'; import 'liveseam/runtime'; globalThis.apis.push(api);",
  });
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: project.root,
    entryPoints: ['entry.js'],
    platform: 'browser',
    bundle: true,
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((file) => !file.endsWith('.browser.mjs'))).toEqual(['entry.js']);

  const page = createContext({ apis: [], console });
  const script = new Script(outputFiles[0].text);
  script.runInContext(page);
  script.runInContext(page);
  const [first, second] = page.apis;
  const clock = { now: () => 'real' };
  first.spyOn(clock, 'now').mockReturnValue('spy');
  expect(clock.now()).toBe('spy');
  second.restoreAll();
  expect(clock.now()).toBe('real');
});
