import fs from 'node:fs';
import os, { platform } from 'os';
import * as all from 'node:os';

export const where = () => [platform(), os.platform(), all.platform()];
export const read = (path) => fs.readFileSync(path, 'utf8');
export const readLater = (path) => fs.promises.readFile(path, 'utf8');
