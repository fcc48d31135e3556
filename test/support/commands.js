// Runs the manual's commands without a shell, so that they are tested on any system.
const { expectSuccess } = require('./run');

const PACKAGE_OF = { babel: '@babel/cli' };

/** Node's arguments for a command's words, with the tools that npx and node_modules would give. */
function argumentsFor(project, [program, ...rest]) {
  if (program === 'npx') return [project.bin(PACKAGE_OF[rest[0]] ?? rest[0], rest[0]), ...rest.slice(1)];
  if (program !== 'node') throw new Error(`The tests cannot run "${program}".`);
  return rest.map((word) => (word.startsWith('node_modules/jest/') ? project.bin('jest') : word));
}

/** Each line is `export NAME=value`, or `node` or `npx` after any variables of its own. Gives the last one's result. */
async function runCommands(project, script, variables = {}) {
  const exported = { ...variables };
  let result;
  for (const line of script.trim().split('\n')) {
    const words = line.replace(/^export /, '').split(' ');
    const env = line.startsWith('export ') ? exported : { ...exported };
    while (/^\w+=/.test(words[0] ?? '')) {
      const [, name, value] = /^(\w+)=(.*)/.exec(words.shift());
      env[name] = value;
    }
    if (words.length > 0) result = expectSuccess(await project.node(argumentsFor(project, words), { env }));
  }
  return result;
}

module.exports = { runCommands };
