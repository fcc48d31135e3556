// The project's own Babel parses its files, so the package ships no second parser.
import type * as Babel from '@babel/core';
import { Refusal } from '../command';

let core: typeof Babel | undefined;

function findBabel(): string {
  try {
    return require.resolve('@babel/core', { paths: [process.cwd(), __dirname] });
  } catch {
    throw new Refusal(
      'Liveseam reads code with Babel, which is not installed. Add @babel/core to the development dependencies.',
    );
  }
}

function loadSupportedBabel(): typeof Babel {
  const found = require(findBabel()) as typeof Babel;
  if (found.version.localeCompare('7.22', 'en', { numeric: true }) >= 0) return found;
  throw new Refusal(
    `Liveseam needs @babel/core 7.22 or later, and ${found.version} is installed. Update it first.`,
  );
}

export const loadBabel = (): typeof Babel => (core ??= loadSupportedBabel());
