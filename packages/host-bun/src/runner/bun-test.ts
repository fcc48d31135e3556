// The modules from which tests take Bun's tools.
import { isInPackage } from '@liveseam/protocol';
import type { AnyFunction, Bag } from '@liveseam/runtime';

export interface Records {
  calls: unknown[];
  results: unknown[];
  invocationCallOrder: number[];
}

export interface BunsMock extends AnyFunction {
  mock: Records;
  mockName(name: string): unknown;
  mockClear(): unknown;
}

type Run = () => Promise<void>;

export interface BunTest extends Bag {
  expect: AnyFunction;
  describe: AnyFunction;
  afterAll(hook: () => void): void;
  /** These two came after Bun 1.3. */
  aroundAll?(hook: (run: Run) => Promise<void>): void;
  aroundEach?(hook: (run: Run, context: { task: { result?: { state?: string } } }) => Promise<void>): void;
  mock: Bag & ((implementation?: AnyFunction) => BunsMock);
  jest: Bag;
  vi?: Bag;
}

const { createRequire } = process.getBuiltinModule('node:module');
const ownRequire = createRequire(__filename);

export const bunTest = ownRequire('bun:test') as BunTest;

/** `bun test` also answers an import of "vitest", with tools that are partly others. */
function inPlaceOfVitest(): BunTest[] {
  try {
    return isInPackage(ownRequire.resolve('vitest')) ? [] : [ownRequire('vitest') as BunTest];
  } catch {
    return [];
  }
}

/** A test file gets what these objects hold when it first imports them, its globals too. */
export const testModules = (): BunTest[] => [...new Set([bunTest, ...inPlaceOfVitest()])];
