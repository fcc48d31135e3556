import assert from 'node:assert/strict';
import { mock } from 'liveseam';
import sinon from 'sinon';
import { isOverdue } from '../src/invoices.js';

// Mocha runs all files in one process. This mock is for this file alone.
mock('../src/config.js', () => ({ graceDays: 0 }));

describe('isOverdue, with no grace period', () => {
  beforeEach(() => sinon.useFakeTimers({ now: new Date('2030-03-02'), toFake: ['Date'] }));
  afterEach(() => sinon.restore());

  it('holds from the day after', () => {
    assert.equal(isOverdue({ due: '2030-03-01' }), true);
    assert.equal(isOverdue({ due: '2030-03-02' }), false);
  });
});
