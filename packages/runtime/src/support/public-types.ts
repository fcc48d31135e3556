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

/** `ReturnType` sees only the last overload. This sees the last five. */
type ResultOf<T> = T extends {
  (...args: any[]): infer A;
  (...args: any[]): infer B;
  (...args: any[]): infer C;
  (...args: any[]): infer D;
  (...args: any[]): infer E;
}
  ? A | B | C | D | E
  : never;
type Resolved<Result> =
  Result extends PromiseLike<infer Value> ? (0 extends 1 & Result ? any : Value) : never;

/** A function, or a class for a mock that is called with `new`. */
type Implementation<T extends Callable> =
  | ((...args: Parameters<T>) => ResultOf<T>)
  | (new (...args: Parameters<T>) => ResultOf<T> | Partial<ResultOf<T>>);

export type MockResult<Value> =
  | { type: 'return'; value: Value }
  | { type: 'throw'; value: unknown }
  | { type: 'incomplete'; value: undefined };

/** The methods and records of a mock function. They are the same as Jest's. */
export interface MockInstance<T extends Callable = Callable> extends Disposable {
  mock: {
    calls: Parameters<T>[];
    results: MockResult<ResultOf<T>>[];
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
  mockImplementation(implementation: Implementation<T>): this;
  mockImplementationOnce(implementation: Implementation<T>): this;
  withImplementation(implementation: T, callback: () => Promise<unknown>): Promise<void>;
  withImplementation(implementation: T, callback: () => void): void;
  mockReturnThis(): this;
  mockReturnValue(value: ResultOf<T>): this;
  mockReturnValueOnce(value: ResultOf<T>): this;
  mockResolvedValue(value: Resolved<ResultOf<T>>): this;
  mockResolvedValueOnce(value: Resolved<ResultOf<T>>): this;
  mockRejectedValue(reason: unknown): this;
  mockRejectedValueOnce(reason: unknown): this;
}

export type Mock<T extends Callable = Callable> = T &
  MockInstance<T> &
  (new (...args: Parameters<T>) => ReturnType<T>);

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
  /** `false` allows keys that the real module lacks. */
  check?: boolean;
  /** `false`: an export that the mock lacks reads as `undefined`, and is no error. */
  strict?: boolean;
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
  /** `false` allows keys that the real modules lack. */
  check?: boolean;
  /** `false`: an export that a mock leaves out reads as `undefined`, and is no error. */
  strict?: boolean;
  /** The file from which the mocks' paths resolve. Default: the calling one. */
  resolveFrom?: 'caller' | 'target';
  /** For `requireWith`: the target gets each mock itself, unchecked. `partial` then adds the real members to it. */
  verbatim?: boolean;
}

export type Overrides<T> = T extends Callable | Constructor
  ? T | ({ [Key in keyof T]?: Overrides<T[Key]> } & { call?: never })
  : T extends readonly unknown[]
    ? T
    : T extends object
      ? { [Key in keyof T]?: Overrides<Widened<T[Key]>> }
      : T;

/** Widens a literal type. `const RATE = 0.2` has the type `0.2`, which would allow no other value in a test. */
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

/** What a mock may give for a value: a function of the same signature, or some of an object's public members. */
type StandIn<T> = 0 extends 1 & T ? any : [T] extends [object] ? ObjectStandIn<T> : Widened<T>;
type ObjectStandIn<T> = T extends Callable
  ? [keyof T] extends [never]
    ? T
    : (...args: Parameters<T>) => ReturnType<T>
  : T extends Constructor
    ? abstract new (...args: ConstructorParameters<T>) => StandIn<InstanceType<T>>
    : T extends readonly unknown[]
      ? Readonly<T>
      : { [Key in keyof T]?: StandIn<T[Key]> };

/** Without a `default` key, the keys of the default export may stand among the named ones. */
type Exports<Module, Default = DefaultOf<Module>> = { [Key in keyof Module]?: StandIn<Module[Key]> } & {
  [Key in Exclude<KeysOfAny<Default>, keyof Module>]?: StandIn<Default[Key & keyof Default]>;
} & { [key: `_${string}`]: unknown };
type DefaultOf<Module> = Module extends { default: infer Default } ? Default : never;
type WholeDefault<Module> = Module extends { default: infer Default } ? StandIn<Default> : never;

type WrongKeys<Result, Module> = 0 extends 1 & Result
  ? never
  : Result extends Callable | Constructor | readonly unknown[] | string | number | boolean
    ? Result extends WholeDefault<Module>
      ? never
      : 'default'
    : Exclude<keyof Result, keyof Module | KeysOfAny<DefaultOf<Module>> | `_${string}` | symbol>;
type KeysOfAny<T> = T extends unknown ? keyof T : never;

/**
 * TypeScript allows excess keys in a function's result. So if there is a wrong key, this requires the factory to have a
 * property `noSuchExport`, and the compiler's error then names the key.
 */
type NoWrongKeys<Result, Module> = [WrongKeys<Result, Module>] extends [never]
  ? unknown
  : { noSuchExport: WrongKeys<Result, Module> };

type KeysOf<T, Kind> = { [Key in keyof T]-?: NonNullable<T[Key]> extends Kind ? Key : never }[keyof T];

/**
 * In CommonJS, TypeScript types the `default` of an `import()` as the whole module, even if that has a default export.
 */
type AsWritten<Module> = 0 extends 1 & Module
  ? Module
  : Module extends { default: infer Whole extends { default: unknown } }
    ? keyof Module extends keyof Whole
      ? Whole
      : Module
    : Module;
type Path<Module> = string | Promise<Module>;

/** Replaces a module for every importer. At the top level of a file it is hoisted above the imports. */
export declare function mock(
  path: string,
  factory: (real: any) => unknown,
  options?: MockOptions,
): MockHandle;
/** Replaces a module for every importer, with keys that the real one may lack. */
export declare function mock<Module>(
  module: Promise<Module>,
  factory: (real: AsWritten<Module>) => unknown,
  options: MockOptions & { check: false },
): MockHandle;
/** Replaces a module for every importer. The `import()` is not evaluated: it gives the types. */
export declare function mock<
  Module,
  const Result extends Exports<AsWritten<Module>> | WholeDefault<AsWritten<Module>>,
>(
  module: Promise<Module>,
  factory: ((real: AsWritten<Module>) => Result | Promise<Result>) & NoWrongKeys<Result, AsWritten<Module>>,
  options?: MockOptions,
): MockHandle;
/** Replaces a module with another, with its file in `__mocks__`, or with an automock. */
export declare function mock(
  path: Path<unknown>,
  ...how:
    [options?: MockOptions & { spy?: boolean; deep?: boolean }] | [substitute: string, options?: MockOptions]
): MockHandle;

/** Uses the real module again, whoever mocked it. Await it to load the real module, if it never was. */
export declare function unmock(path: Path<unknown>): PromiseLike<void>;

/** The real module, whatever is mocked. */
export declare function importActual<Module = any>(path: Path<Module>): Promise<AsWritten<Module>>;
/** The real module, whatever is mocked, as `require` gives it. */
export declare function requireActual<Module = any>(path: Path<Module>): AsWritten<Module>;

/** A fresh copy of a module with mocks of its own, `{ path: exports }`. */
export declare function importWith<Module = any>(
  path: Path<Module>,
  mocks?: Record<string, unknown>,
  options?: FreshOptions,
): Promise<AsWritten<Module>>;
/** Like `importWith`, for a module that `require` can load. */
export declare function requireWith<Module = any>(
  path: Path<Module>,
  mocks?: Record<string, unknown>,
  options?: FreshOptions,
): AsWritten<Module>;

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
  access: 'get',
): Mock<() => Widened<T[Key]>>;
export declare function spyOn<T extends object, Key extends keyof T>(
  object: T,
  accessor: Key,
): Mock<() => T[Key]>;

/** Gives an export or a property another value, constants included. */
export declare function replace<T extends object, Key extends keyof T>(
  object: T,
  name: Key,
  value: StandIn<T[Key]>,
): Replacement;

/** A mock function, with Jest's API on every host. */
export declare function fn<T extends Callable = Callable>(implementation?: T): Mock<T>;
/** A mock function that constructs this class, and has its statics. */
export declare function fn<T extends Constructor>(implementation: T): Mock<AsFunction<T>> & T;

/** A copy in which every function is a mock function. With `spy`, they call through. The value stays as it is. */
export declare function automock<T extends object>(value: T, options?: { spy?: boolean }): Mocked<T>;

/** Runs the callback before the file's imports, and gives its result. Only at the top level of a file. */
export declare function hoisted<Result>(callback: () => Result): Result;

/** A module's top-level names, exported or not, to read, call, `spyOn` and `replace`. Needs the option `internals`. */
export declare function internals<Names extends object = Record<string, any>>(namespace: object): Names;

/** `mockClear()` on every mock function that Liveseam has made. */
export declare function clearAll(): void;

/** `mockReset()` on every mock function that Liveseam has made. */
export declare function resetAll(): void;

/** The same value, typed as a mock. */
export declare function mocked<T>(value: T): Mocked<T>;

/** Undoes every spy, replacement, assignment through a namespace and in-place mock. */
export declare function restoreAll(): void;

/** A deep copy of `real` with the overrides. */
export declare function merge<T extends object>(real: T, overrides: Overrides<T>): T;

/** Spies and mocks made inside are seen only by that async flow, and undone when it ends. */
export declare function scope<Result>(callback: () => Result): Result;
