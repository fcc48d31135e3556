// The features and the table of hosts in docs/hosts.md, made from the records that the cases are run against.
const { join } = require('node:path');
const { features } = require('./features');
const hosts = require('./index');

const PAGE = join(__dirname, '..', '..', 'docs', 'hosts.md');
const GENERATED = /^The features are [^]*?\n\n(\|.*\n)+/m;
const WIDTH = 120;

function toldAbout(feature, column) {
  const members = hosts.filter((host) => host.column === column);
  const [told, ...others] = new Set(members.map((host) => host.unsupported?.[feature]));
  if (others.length > 0) throw new Error(`The hosts of "${column}" differ on ${feature}.`);
  return told;
}

/** One row for each text that the user may get. */
function rowsOf(column) {
  const lacking = new Map();
  for (const { name } of features) {
    const told = toldAbout(name, column);
    if (told !== undefined) lacking.set(told, [...(lacking.get(told) ?? []), name]);
  }
  if (lacking.size === 0) return [[column, 'None', '']];
  return [...lacking].map(([told, names], index) => [
    index === 0 ? column : '',
    names.join(', '),
    `\`${told}\``,
  ]);
}

/** Padded as Prettier would. */
function table(head, body) {
  const widths = head.map((_, index) => Math.max(...[head, ...body].map((row) => row[index].length)));
  const line = (cells) => `| ${cells.map((cell, index) => cell.padEnd(widths[index])).join(' | ')} |\n`;
  return [head, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('');
}

const wrapped = (text) => `${text} `.replace(new RegExp(`(.{1,${WIDTH}}) `, 'g'), '$1\n');

function generatedText() {
  const columns = [...new Set(hosts.map((host) => host.column))];
  const names = wrapped(`The features are ${features.map(({ name }) => name).join(', ')}.`);
  return `${names}\n${table(['Host', 'Features that it lacks', 'You get instead'], columns.flatMap(rowsOf))}`;
}

module.exports = { GENERATED, PAGE, generatedText };
