// The table of features by host in docs/hosts.md, made from the records that the cases are run against.
const { join } = require('node:path');
const { features } = require('./features');
const hosts = require('./index');

const PAGE = join(__dirname, '..', '..', 'docs', 'hosts.md');
const TABLE = /^\| Feature .*\n(\|.*\n)*/m;

function cell(feature, column) {
  const members = hosts.filter((host) => host.column === column);
  const [told, ...others] = new Set(members.map((host) => host.unsupported?.[feature]));
  if (others.length > 0) throw new Error(`The hosts of the column "${column}" differ on ${feature}.`);
  return told === undefined ? 'yes' : `\`${told}\``;
}

function tableRows() {
  const columns = [...new Set(hosts.map((host) => host.column))];
  const row = ({ name }) => [`[${name}](../test/cases/${name})`, ...columns.map((each) => cell(name, each))];
  return [['Feature', ...columns], ...features.map(row)];
}

module.exports = { PAGE, TABLE, tableRows };
