// The record that hoisting works from: one unit for each top-level statement.
import type { NodePath, types as t } from '@babel/core';

export interface Use {
  name: string;
  path: NodePath;
  /** How many functions lie between the statement and the use. */
  depth: number;
  /** Inside a function that is only stored or handed on, so it does not run with the statement. */
  later: boolean;
  /** `stored`: only handed on. `inspected`: anything else that reads it, which may run its functions. */
  how: 'stored' | 'inspected' | 'called' | 'written';
}

export interface Unit {
  path: NodePath<t.Statement>;
  index: number;
  declares: string[];
  uses: Use[];
  /** The modules that it loads as it runs, apart from ours and the runner's. */
  loads: string[];
  /** The names whose value it may change as it runs. */
  configures: Set<string>;
  /** Those of them that it assigns. */
  rebinds: Set<string>;
}
