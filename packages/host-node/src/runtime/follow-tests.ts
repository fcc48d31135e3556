// Has the runner that is in use report its blocks and tests.
import { cannotFollow } from '@liveseam/runners';
import { host, type Runner, wasApiUsed } from '@liveseam/runtime';
import { followDenosTests } from './runners/deno-test';
import { followJasminesTests } from './runners/jasmine';
import { followMochasTests } from './runners/mocha';
import { followNodeTest, isNodeTestFollowed } from './runners/node-test';
import { followAvasTests, isAvasWorker } from './runners/own-process';
import { isPlaywrightReading } from './runners/playwright';
import { followTap, isTapFollowed } from './runners/tap';
import { runningTool } from './running-tool';

let isWaiting = false;

const isFollowed = (): boolean =>
  isNodeTestFollowed() || isTapFollowed() || followMochasTests() || followJasminesTests();

/** tap shows only when a file declares its first test. A script may also start a runner after we have started. */
function failUnlessFollowedByEnd(): void {
  isWaiting = true;
  followTap();
  host().runner.onFileEnd(() => {
    if (!isFollowed() && wasApiUsed()) throw cannotFollow();
  });
}

export const following: Pick<Runner, 'follow' | 'isInUnreportedBlock'> = {
  follow({ isTestFile, needsTests }) {
    // AVA's own modules must not load before its worker has set them up.
    if (isAvasWorker()) return void (isTestFile && needsTests && followAvasTests());
    if (followMochasTests() || followJasminesTests()) return;
    if (process.versions.deno && runningTool() === undefined) return void (needsTests && followDenosTests());
    // These two have yet to start, and this is called again for their first test file.
    if (!isTestFile && (runningTool() === 'mocha' || runningTool() === 'jasmine')) return;
    followNodeTest();
    if (needsTests && !isWaiting) failUnlessFollowedByEnd();
  },

  isInUnreportedBlock() {
    // AVA and tap have no blocks.
    if (isAvasWorker() || runningTool() === 'tap' || isFollowed()) return false;
    return runningTool() === 'playwright' ? isPlaywrightReading() : undefined;
  },
};
