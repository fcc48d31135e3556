// Asked to spy on a mock function, Jest and Vitest 4 give that function back. Vitest 3 takes over its private state,
// which ours lacks, and throws.
import type { Bag } from '@liveseam/runtime';
import type { Connection, VitestMock } from './server-line';

const hasVitest3State = ({ mock }: VitestMock): boolean => '_state' in mock;

function isAnothersMock(value: unknown): boolean {
  const isMock = typeof value === 'function' && (value as unknown as Bag)._isMockFunction === true;
  return isMock && !hasVitest3State(value as VitestMock);
}

/** `sample` is one of Vitest's own mock functions. */
export function letVitest3SpyOnOurs(vi: Connection['vitest']['vi'], sample: VitestMock): void {
  if (!hasVitest3State(sample)) return;
  const { spyOn } = vi;
  vi.spyOn = (object, key, accessType) => {
    const current = accessType ? undefined : (object as Bag | undefined)?.[key];
    return isAnothersMock(current) ? current : spyOn(object, key, accessType);
  };
}
