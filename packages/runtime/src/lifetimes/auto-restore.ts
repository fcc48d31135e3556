// The option `autoRestore`, which compiled files bring with them.
import { host } from '../host/current';

let isOn = false;

export const isAutoRestoring = (): boolean => isOn;

export function noteAutoRestore(isTestFile: boolean): void {
  isOn = true;
  host().runner.followTests(isTestFile);
}
