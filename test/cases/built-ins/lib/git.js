import { exec } from 'node:child_process';
import { promisify } from 'node:util';

const run = promisify(exec);
export const branch = async () => (await run('git branch')).stdout;
