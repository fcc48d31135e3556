// The record of what becomes of one call of another tool. Every file in `from` makes these, and edits nothing itself.
import type { NodePath } from '@babel/core';
import type { Editor } from './edit/editor';

export interface Edit {
  (editor: Editor): void;
  /** Calls inside the edited one that it replaces, so that they need no edit of their own. */
  absorbs?: NodePath[];
}

export interface Conversion {
  path: NodePath;
  /** The old spelling, such as `jest.mock`. */
  name: string;
  /** Conversions that share a tie happen together or not at all. */
  ties: unknown[];
  /** The key of the module that it mocks or unmocks. That is a tie too. */
  module?: string;
  /** The runner hoists it, and then it can use nothing that we import. So while it stays, all inside it does. */
  isSealed?: boolean;
  /** For `jest.mock`. Without a factory of its own, it keeps that of a set-up file. */
  jestFactory?: 'given' | 'none';
  /** It stays if any of these does, and not the other way round. */
  needs?: Conversion[];
  /** It only sets the tool up, and is neither counted nor listed. */
  isSetUp?: boolean;
  /** The files whose top-level names it reads, which the option `internals` must name. */
  internalsOf?: string[];
  edit?: Edit;
  /** Why it stays as it is. */
  reason?: string;
}

export function inTurn(...edits: Edit[]): Edit {
  const all: Edit = (editor) => edits.forEach((edit) => edit(editor));
  all.absorbs = edits.flatMap(({ absorbs = [] }) => absorbs);
  return all;
}

class Obstacle extends Error {}

/** Gives up on the conversion that is being planned. The reason is for the user, and says what to do where it can. */
export function leave(reason: string): never {
  throw new Obstacle(reason);
}

export function plan(conversion: Omit<Conversion, 'edit' | 'reason'>, decide: () => Edit): Conversion {
  try {
    return { ...conversion, edit: decide() };
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    return { ...conversion, reason: error.message };
  }
}

const tiesOf = ({ ties, module }: Conversion): unknown[] => (module === undefined ? ties : [module, ...ties]);

function dependsOn(one: Conversion, other: Conversion): boolean {
  if (other.isSealed && other.path.isAncestor(one.path) && !one.isSealed) return true;
  return one.needs?.includes(other) || tiesOf(one).some((tie) => tiesOf(other).includes(tie));
}

/** What stays because another call does: that call, by each conversion. One that stays by itself has itself. */
export function findStaying(conversions: Conversion[]): Map<Conversion, Conversion> {
  const staying = new Map(conversions.filter(({ reason }) => reason).map((each) => [each, each]));
  for (const [other, cause] of staying)
    for (const one of conversions) if (!staying.has(one) && dependsOn(one, other)) staying.set(one, cause);
  return staying;
}
