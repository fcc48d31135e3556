// Rewrites the features and the table of hosts in docs/hosts.md, after a host or a folder of cases is added.
import { readFileSync, writeFileSync } from 'node:fs';
import table from '../test/hosts/table.js';

writeFileSync(table.PAGE, readFileSync(table.PAGE, 'utf8').replace(table.GENERATED, table.generatedText));
