// node run-webpack.js <launch options> <set-up file> <test files...>, in a project with the cases. Bundles each
// test file with webpack and babel-loader, and runs it under Mocha in a page of its own.
const { writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { resolve } = require('node:path');
const { promisify } = require('node:util');

const requireInProject = createRequire(resolve('package.json'));
const [launchOptions, setUp, ...files] = process.argv.slice(2);
const nameOf = (file) => file.replaceAll('/', '-');

function fail(message) {
  console.log(message);
  process.exitCode = 1;
}

function writeEntry(file) {
  const entry = resolve(`entry-${nameOf(file)}.mjs`);
  const loads = [setUp, `./${file}`].map((path) => `await import(${JSON.stringify(path)});`).join(' ');
  const source = `mocha.setup({ ui: 'bdd', timeout: 60000, reporter: function () {} });
    globalThis.finished = (async () => {
      ${loads}
      const errors = [];
      await new Promise((resolve) => mocha.run(resolve).on('fail', (_, error) => errors.push(error.stack)));
      if (errors.length > 0) throw new Error(errors.join('\\n'));
    })();`;
  writeFileSync(entry, source);
  return [nameOf(file), entry];
}

async function bundle() {
  const stats = await promisify(requireInProject('webpack'))({
    mode: 'development',
    devtool: false,
    entry: Object.fromEntries(files.map(writeEntry)),
    output: { path: resolve('out'), asyncChunks: false, publicPath: '' },
    module: {
      rules: [
        {
          test: /\.[cm]?jsx?$/,
          exclude: /node_modules|entry-/,
          loader: 'babel-loader',
          options: { envName: 'test' },
        },
      ],
    },
  });
  if (stats.hasErrors()) fail(stats.toString('errors-only'));
}

async function main() {
  await bundle();
  const browser = await requireInProject('playwright').chromium.launch(JSON.parse(launchOptions));
  for (const file of files) {
    const page = await browser.newPage();
    page.on('console', (message) => console.log(message.text()));
    await page.addScriptTag({ path: requireInProject.resolve('mocha/mocha.js') });
    await page.addScriptTag({ path: resolve('out', `${nameOf(file)}.js`) });
    await page.evaluate('globalThis.finished').catch((error) => fail(`${file}: ${error.message}`));
    await page.close();
  }
  await browser.close();
}

main();
