// Under `autoRestore`: has the runner that is in use tell of its blocks and tests.
import { cannotFollow } from '@liveseam/runners';
import { host, wasApiUsed } from '@liveseam/runtime';
import { followDenosTests } from './runners/deno-test';
import { followJasminesTests } from './runners/jasmine';
import { followMochasTests } from './runners/mocha';
import { followNodeTest, isNodeTestFollowed } from './runners/node-test';
import { followAvasTests, isAvasWorker } from './runners/own-process';
import { followTap, isTapFollowed } from './runners/tap';
import { runningTool } from './running-tool';

let isWaiting = false;

/** These two show only when a file declares its first test. A script may also start a runner after we have started. */
function awaitRunner(): void {
  isWaiting = true;
  followNodeTest();
  followTap();
  host().runner.onFileEnd(() => {
    const isFollowed =
      isNodeTestFollowed() || isTapFollowed() || followMochasTests() || followJasminesTests();
    if (!isFollowed && wasApiUsed()) throw cannotFollow();
  });
}

export function followTests(isTestFile: boolean): void {
  // AVA's own modules must not load before its worker has set them up.
  if (isAvasWorker()) return void (isTestFile && followAvasTests());
  if (followMochasTests() || followJasminesTests() || isWaiting) return;
  if (runningTool() === undefined && followDenosTests()) return;
  // They have yet to start, and will ask whether the option is on.
  if (!isTestFile && (runningTool() === 'mocha' || runningTool() === 'jasmine')) return;
  awaitRunner();
}
