// The modules from which tests import Bun's test functions, and the types of the parts that we use.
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
  /** `aroundAll` and `aroundEach` came after Bun 1.3. */
  aroundAll?(hook: (run: Run) => Promise<void>): void;
  aroundEach?(hook: (run: Run, context: { task: { result?: { state?: string } } }) => Promise<void>): void;
  mock: Bag & ((implementation?: AnyFunction) => BunsMock);
  jest: Bag;
  vi?: Bag;
}

const { createRequire } = process.getBuiltinModule('node:module');
const ownRequire = createRequire(__filename);

export const bunTest = ownRequire('bun:test') as BunTest;

/** `bun test` answers an import of "vitest" with a module of its own, whose objects partly differ from "bun:test". */
function inPlaceOfVitest(): BunTest[] {
  try {
    return isInPackage(ownRequire.resolve('vitest')) ? [] : [ownRequire('vitest') as BunTest];
  } catch {
    return [];
  }
}

/** The modules to wrap. A test file's imports and globals get whatever these objects hold when it first loads. */
export const testModules = (): BunTest[] => [...new Set([bunTest, ...inPlaceOfVitest()])];

/** The objects of such a module that hold Bun's functions for mocking. */
export const objectsOf = (tools: BunTest): Bag[] => [tools, tools.jest, tools.vi ?? tools.jest, tools.mock];
