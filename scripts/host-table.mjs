// Rewrites the table of features by host in docs/hosts.md, after a host or a folder of cases is added.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import table from '../test/hosts/table.js';

const [head, ...body] = table.tableRows();
const lines = [head, head.map(() => '---'), ...body].map((cells) => `| ${cells.join(' | ')} |\n`);
const page = readFileSync(table.PAGE, 'utf8').replace(table.TABLE, () => lines.join(''));
writeFileSync(table.PAGE, await format(page, { ...(await resolveConfig(table.PAGE)), filepath: table.PAGE }));
