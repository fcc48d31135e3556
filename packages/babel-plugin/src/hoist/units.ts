// The records that hoisting works from: a `Unit` for each top-level statement, and a `HoistedCall` for each call.
import type { NodePath, types as t } from '@babel/core';

/** One place where a statement uses a top-level or global name. */
export interface Use {
  name: string;
  path: NodePath;
  /** How many functions lie between the statement and the use. */
  depth: number;
  /**
   * The use is in a function that is only stored, as in `{ get: () => rows }`, so it does not run with the statement.
   */
  later: boolean;
  /**
   * `stored`: the value is only kept, as `rows` is in `{ rows }`. `inspected`: any other read, such as `rows.length` or
   * `load(rows)`, which may run functions that the value holds.
   */
  how: 'stored' | 'inspected' | 'called' | 'written';
}

export interface Unit {
  path: NodePath<t.Statement>;
  index: number;
  declares: string[];
  uses: Use[];
  /** The specifiers that it loads as it runs, apart from Liveseam and the runner. Empty for a computed path. */
  loads: string[];
  /** The names whose value it may change as it runs, by an assignment or by a call such as `rows.push(1)`. */
  mutates: Set<string>;
  /** Those of `mutates` to which it assigns a new value. */
  reassigns: Set<string>;
}

/** Code whose needs can be traced. Only the statements above `index` count as mutating the names that it uses. */
export type Start = Pick<Unit, 'uses' | 'index'>;

/** A call of `mock`, `unmock`, `jest.mock` or `hoisted`. Its `uses` are those of its arguments and of its factory. */
export interface HoistedCall extends Start {
  /** The statement that has the call. For a mock its `uses` leave out the factory's, since the factory runs later. */
  unit: Unit;
  isConditional: boolean;
  call: NodePath<t.CallExpression>;
  kind: 'mock' | 'unmock' | 'jest' | 'hoisted';
  specifier: string | undefined;
}

/** A made-up name that all JSX uses, and a made-up specifier for the JSX runtime, which another plugin will import. */
export const JSX = '<jsx>';

/** The literal specifiers that these statements load. */
export const specifiersOf = (units: Unit[]): string[] =>
  units.flatMap(({ loads }) => loads).filter((each) => each !== '' && each !== JSX);

export const loadsNothing = ({ loads }: Unit): boolean => loads.length === 0;
