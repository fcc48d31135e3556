// The public types. This file is published as it is, so it imports nothing.
/* eslint-disable @typescript-eslint/no-explicit-any -- a mock of unknown signature must fit anywhere */
/// <reference lib="esnext.disposable" preserve="true" />

type Callable = (...args: any[]) => any;
type Constructor = abstract new (...args: any[]) => any;
type AsFunction<T> = T extends Callable
  ? T
  : T extends Constructor
    ? (...args: ConstructorParameters<T>) => InstanceType<T>
    : never;

export type MockResult<Value> =
  | { type: 'return'; value: Value }
  | { type: 'throw'; value: unknown }
  | { type: 'incomplete'; value: undefined };

/** What a mock function can be told and asked. The same as Jest's. */
export interface MockInstance<T extends Callable = Callable> extends Disposable {
  mock: {
    calls: Parameters<T>[];
    results: MockResult<ReturnType<T>>[];
    instances: any[];
    contexts: unknown[];
    invocationCallOrder: number[];
    lastCall?: Parameters<T>;
  };
  getMockName(): string;
  getMockImplementation(): T | undefined;
  mockName(name: string): this;
  mockClear(): this;
  mockReset(): this;
  mockRestore(): void;
  mockImplementation(implementation: (...args: Parameters<T>) => ReturnType<T>): this;
  mockImplementationOnce(implementation: (...args: Parameters<T>) => ReturnType<T>): this;
  withImplementation(implementation: T, callback: () => Promise<unknown>): Promise<void>;
  withImplementation(implementation: T, callback: () => void): void;
  mockReturnThis(): this;
  mockReturnValue(value: ReturnType<T>): this;
  mockReturnValueOnce(value: ReturnType<T>): this;
  mockResolvedValue(value: Awaited<ReturnType<T>>): this;
  mockResolvedValueOnce(value: Awaited<ReturnType<T>>): this;
  mockRejectedValue(reason: unknown): this;
  mockRejectedValueOnce(reason: unknown): this;
}

export interface Mock<T extends Callable = Callable> extends MockInstance<T> {
  (...args: Parameters<T>): ReturnType<T>;
  new (...args: Parameters<T>): ReturnType<T>;
}

/** The same type, with every function in it a mock. */
export type Mocked<T> = T extends Callable | Constructor
  ? T & MockInstance<AsFunction<T>> & { [Key in keyof T]: Mocked<T[Key]> }
  : T extends object
    ? T & { [Key in keyof T]: Mocked<T[Key]> }
    : T;

export interface Replacement extends Disposable {
  restore(): void;
}

export interface AppliedMock extends Disposable {
  /** Await the result to load the real module, if it never was. */
  restore(): PromiseLike<void>;
}

/** Await it to wait for an async factory, or for a real module that is not loaded yet. */
export interface MockHandle extends AppliedMock, PromiseLike<AppliedMock> {}

export interface MockOptions {
  /** The module need not exist. */
  virtual?: boolean;
}

export interface FreshOptions {
  /** Whether mocks apply below the target's own imports, or the paths of those that do. Default: true. */
  deep?: boolean | readonly string[];
  /** An export that a mock leaves out is the real one. */
  partial?: boolean;
  /** Mocked modules need not exist. */
  virtual?: boolean;
  /** Load every project module afresh. Packages stay shared. */
  fresh?: boolean;
  /** The only unmocked modules that may load. */
  allow?: readonly string[];
}

export type Overrides<T> = T extends Callable | Constructor
  ? T | ({ [Key in keyof T]?: Overrides<T[Key]> } & { call?: never })
  : T extends readonly unknown[]
    ? T
    : T extends object
      ? { [Key in keyof T]?: Overrides<Widened<T[Key]>> }
      : T;

/** A constant's type is its one value, which is what a test wants to change. */
type Widened<T> = [T] extends [boolean]
  ? boolean
  : [T] extends [string | number]
    ? IsUnion<T> extends true
      ? T
      : T extends string
        ? string
        : number
    : T;
type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;

type Exports<Module> = {
  [Key in keyof Module]?: Key extends 'default' ? Loose<Module[Key]> : Widened<Module[Key]>;
};
type Loose<T> = T extends Callable | Constructor ? T : T extends object ? Partial<T> : Widened<T>;
type WholeDefault<Module> = Module extends { default: infer Default } ? Loose<Default> : never;
type KnownKeys<Module> = keyof Module | keyof WholeDefault<Module> | `_${string}`;
type WrongKeys<Result, Module> = Result extends Callable | Constructor | string | number | boolean
  ? never
  : Exclude<
      keyof Result,
      [WholeDefault<Module>] extends [never] ? keyof Module | `_${string}` : KnownKeys<Module>
    >;

/** TypeScript does not look for excess keys in what a function returns, so a wrong one asks for an argument that cannot be given. */
type RejectWrongKeys<Result, Module> = [WrongKeys<Result, Module>] extends [never]
  ? [options?: MockOptions]
  : [noSuchExport: { noSuchExport: WrongKeys<Result, Module> } & never];

type KeysOf<T, Kind> = { [Key in keyof T]-?: NonNullable<T[Key]> extends Kind ? Key : never }[keyof T];
type Path<Module> = string | Promise<Module>;

/** Replaces a module for every importer. At the top level of a file it is hoisted above the imports. */
export declare function mock<Module, Result extends Exports<Module> | WholeDefault<Module>>(
  module: Promise<Module>,
  factory: (real: Module) => Result | Promise<Result>,
  ...options: RejectWrongKeys<Result, Module>
): MockHandle;
export declare function mock(
  path: string,
  factory: (real: any) => unknown,
  options?: MockOptions,
): MockHandle;
export declare function mock(path: Path<unknown>, substitute: string, options?: MockOptions): MockHandle;
export declare function mock(path: Path<unknown>, options?: MockOptions & { spy?: boolean }): MockHandle;

/** Uses the real module again, whoever mocked it. Await it to load the real module, if it never was. */
export declare function unmock(path: Path<unknown>): PromiseLike<void>;

export declare function importActual<Module = any>(path: Path<Module>): Promise<Module>;
export declare function requireActual<Module = any>(path: Path<Module>): Module;

/** A fresh copy of a module with mocks of its own, `{ path: exports }`. */
export declare function importWith<Module = any>(
  path: Path<Module>,
  mocks?: Record<string, unknown>,
  options?: FreshOptions,
): Promise<Module>;
export declare function requireWith<Module = any>(
  path: Path<Module>,
  mocks?: Record<string, unknown>,
  options?: FreshOptions,
): Module;

/** Spies on an export, a method or an accessor. Calls through until told otherwise. */
export declare function spyOn<T extends object, Key extends KeysOf<T, Callable | Constructor>>(
  object: T,
  name: Key,
): Mock<AsFunction<NonNullable<T[Key]>>>;
export declare function spyOn<T extends object, Key extends keyof T>(
  object: T,
  name: Key,
  access: 'set',
): Mock<(value: T[Key]) => void>;
export declare function spyOn<T extends object, Key extends keyof T>(
  object: T,
  name: Key,
  access?: 'get',
): Mock<() => Widened<T[Key]>>;

/** Gives an export or a property another value, constants included. */
export declare function replace<T extends object, Key extends keyof T>(
  object: T,
  name: Key,
  value: Widened<T[Key]>,
): Replacement;

export declare function fn<T extends Callable = Callable>(implementation?: T): Mock<T>;
export declare function mocked<T>(value: T): Mocked<T>;

/** Undoes every spy, replacement, assignment through a namespace and in-place mock. */
export declare function restoreAll(): void;

/** A deep copy of `real` with the overrides. */
export declare function merge<T extends object>(real: T, overrides: Overrides<T>): T;

/** Spies and mocks made inside are seen only by that async flow, and undone when it ends. */
export declare function scope<Result>(callback: () => Result): Result;
