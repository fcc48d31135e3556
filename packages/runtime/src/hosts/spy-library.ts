// Jest's mock functions, for the hosts that are not Jest.
import { ModuleMocker } from 'jest-mock';
import type { Host } from '../host';

const mocker = new ModuleMocker(globalThis);

export const fn = ((implementation) => mocker.fn(implementation)) as Host['fn'];
