import os from 'node:os';
import label from 'host-label';
import { replace, restoreAll, scope, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';

const own = process.getBuiltinModule('os');

test("a patch on a built-in reaches the packages that the user's code loads, and leaves no trace", () => {
  const [real, before] = [label(), Object.getOwnPropertyDescriptors(own)];
  const hostname = spyOn(os, 'hostname').mockReturnValueOnce('box');
  replace(os, 'EOL', '|');
  eq([label(), label(), hostname.mock.calls.length], [['box', '|'], [real[0], '|'], 2]);
  restoreAll();
  eq([label(), Object.getOwnPropertyDescriptors(own)], [real, before]);
});

test('a package sees a spy on a built-in only in its scope', () => {
  const [real] = label();
  scope(() => {
    spyOn(os, 'hostname').mockReturnValue('box');
    eq(label()[0], 'box');
  });
  eq(label()[0], real);
});
