import { ModuleMocker } from 'jest-mock';
import type { Runner } from '@liveseam/runtime';

export { createMockGroup, type MockGroup } from './mock-group';

const mocker = new ModuleMocker(globalThis);

export const fn = ((implementation) => mocker.fn(implementation)) as Runner['fn'];
