// The runtime's connection to the module hooks. There is none without `liveseam/register`, which may also start later
// than the runtime.
import { sendRoutesTo } from '@liveseam/routing';
import { failure } from '@liveseam/runtime';
import type { Hooks } from '../messages';
import { otherRuntime } from './running-tool';

const OUTSIDE_NODE = {
  bun: 'Run "bun test --preload liveseam/register", or add preload = ["liveseam/register"] under [test] in bunfig.toml.',
  deno: 'Run "deno test -A --preload npm:liveseam/register".',
};

export const REGISTER = otherRuntime
  ? OUTSIDE_NODE[otherRuntime]
  : 'Start Node with --import liveseam/register.';

let hooks: Hooks | undefined;

export const connectedHooks = (): Hooks | undefined => hooks;

export function connectHooks(given: Hooks): void {
  hooks = given;
  sendRoutesTo(given.publish);
}

export function checkHasHooks(problem: string): void {
  if (!hooks) throw failure('UNSUPPORTED', `${problem} ${REGISTER}`);
}
