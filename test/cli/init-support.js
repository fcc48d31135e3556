const { readFileSync, readdirSync } = require('node:fs');
const { join } = require('node:path');

/** `{ name: text }` for all of a project but node_modules. A folder has no text. */
function filesOf(project, folder = '') {
  const entries = readdirSync(project.path(folder), { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) => {
      const name = folder + entry.name;
      if (!entry.isDirectory()) return [[name, readFileSync(project.path(name), 'utf8')]];
      return [[`${name}/`, null], ...Object.entries(filesOf(project, `${name}/`))];
    });
  return Object.fromEntries(entries);
}

/** Runs `liveseam init`. `changes` has the new text of each file that differs, and undefined for one that is gone. */
async function init(project, args = [], { cwd = '.', env } = {}) {
  const before = filesOf(project);
  const result = await project.node([project.bin('liveseam'), 'init', ...args], {
    cwd: join(project.root, cwd),
    env,
  });
  const after = filesOf(project);
  const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
  return { ...result, changes: Object.fromEntries(changed.map((name) => [name, after[name]])) };
}

/** A package.json whose `test` script is the command. */
const testedBy = (test, { scripts, ...more } = {}) => ({ scripts: { test, ...scripts }, ...more });

module.exports = { init, testedBy };
