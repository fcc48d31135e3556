// Finds the runner that is in use, and starts the adapter that reports its blocks and tests to the coordinator.
import { cannotFollow } from '@liveseam/runners';
import { host, type Runner, wasApiUsed } from '@liveseam/runtime';
import { followDenosTests, isDenoReading } from './runners/deno-test';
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

/**
 * tap can be detected only once a file declares a test, and a script may start a runner later. So the error for a
 * runner that cannot be followed waits until the file has ended.
 */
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
    if (process.versions.deno && runningTool() === undefined) return followDenosTests(needsTests);
    // Mocha and Jasmine have not started yet. `follow` is called again for their first test file.
    if (!isTestFile && (runningTool() === 'mocha' || runningTool() === 'jasmine')) return;
    followNodeTest();
    if (needsTests && !isWaiting) failUnlessFollowedByEnd();
  },

  isInUnreportedBlock() {
    // AVA and tap have no blocks.
    if (isAvasWorker() || runningTool() === 'tap' || isFollowed()) return false;
    return runningTool() === 'playwright' ? isPlaywrightReading() : isDenoReading();
  },
};
