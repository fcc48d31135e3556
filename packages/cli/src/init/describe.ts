// Says what was found. Liveseam runs after any compiler, so which one it is changes nothing but this line.
import type { Agent } from 'package-manager-detector';
import type { Draft } from './draft';
import { installedVersion } from './project';
import type { Choice } from './runners';
import { textsOf } from './scripts/shell';

const COMPILERS =
  /(?<![\w.-])(next\/jest|ts-jest|@swc\/jest|jest-expo|babel-jest|ts-node|@babel\/register|@swc-node\/register|esbuild-register)\b|(?<=^|[\s'"=])tsx(?=$|[\s/]|['"](?!\s*,\s*['"]json))/;

function compilerOf(draft: Draft, { runner, invocations: [invocation] }: Choice): string | undefined {
  if (runner.name === 'vitest') return 'Vite';
  const { command, launcher, variables, args } = invocation;
  const isJest = runner.name === 'jest';
  const configs = draft
    .textsRead()
    .map((text) => text.replace(/"(\w*[dD]ependencies|scripts)"\s*:\s*\{[^}]*\}/g, ''))
    .map((text) => (isJest ? text.replace(/tsx|ts-node/g, '') : text));
  const found = COMPILERS.exec(
    [command, ...textsOf([...launcher, ...variables, ...args]), ...configs].join(' '),
  );
  return found?.[0] ?? (isJest ? 'babel-jest' : undefined);
}

export function describeStack(draft: Draft, choice: Choice, manager: Agent): string {
  const { title, package: own } = choice.runner;
  const version = own && installedVersion(draft.project.root, own.name);
  const compiler = compilerOf(draft, choice);
  const runner = [title, version, compiler && `with ${compiler}`].filter(Boolean).join(' ');
  return `Found ${runner}. The package manager is ${manager.replace(/@.*/, '')}.`;
}
