// The record of what becomes of one call of another tool. Every file in `from` makes these, and edits nothing itself.
import type { NodePath } from '@babel/core';
import type { Editor } from './edit/editor';
import type { Use } from './read/tools';

export type Edit = (editor: Editor) => void;

export interface Conversion {
  path: NodePath;
  /** The old spelling, such as `jest.mock`. */
  name: string;
  /** Conversions with the same tie happen together or not at all. */
  tie?: unknown;
  /** It is no mock, but goes with some, as `noCallThru()` does. It is neither counted nor listed. */
  isAside?: boolean;
  /** The files whose top-level names it reads, which the option `internals` must name. */
  internalsOf?: string[];
  edit?: Edit;
  /** Why it stays as it is. */
  reason?: string;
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

/** For a use of a library that is none of the calls that are converted. */
export function planOtherUse(library: string, { path, member, call }: Use, tie?: unknown): Conversion {
  const reason = call
    ? 'Liveseam has no call that means the same'
    : 'it is passed on as a value, so its calls cannot be followed';
  return { path, name: member ? `${library}.${member}` : library, tie, reason };
}

/** Gives a reason to each conversion that is tied to one that stays. */
export function leaveTied(conversions: Conversion[]): void {
  for (const { tie, name, reason } of conversions.filter((each) => each.reason && each.tie))
    for (const each of conversions.filter((other) => other.tie === tie))
      each.reason ??= `it goes with a ${name} in this file that stays, since ${reason}`;
}

/** The call's arguments, of which there must be at least one. */
export function argumentsOf(call: NodePath, most: number): [NodePath, ...NodePath[]] {
  const args = call.get('arguments') as NodePath[];
  if (args.length === 0 || args.length > most || args.some((each) => each.isSpreadElement()))
    leave('its arguments are not of a form that is known');
  return args as [NodePath, ...NodePath[]];
}
