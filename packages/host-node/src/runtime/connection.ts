// Whether `liveseam/register` is in use. It may start after the runtime has.
import { sendRoutesTo } from '@liveseam/routing';
import { failure } from '@liveseam/runtime';
import type { Hooks } from '../messages';

export const REGISTER = 'Start Node with --import liveseam/register.';

let hooks: Hooks | undefined;

export const connectedHooks = (): Hooks | undefined => hooks;

export function connectHooks(given: Hooks): void {
  hooks = given;
  sendRoutesTo(given.publish);
}

export function checkHasHooks(problem: string): void {
  if (!hooks) throw failure('UNSUPPORTED', `${problem} ${REGISTER}`);
}
