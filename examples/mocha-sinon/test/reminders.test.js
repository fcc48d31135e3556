import assert from 'node:assert/strict';
import sinon from 'sinon';
import * as mailer from '../src/mailer.js';
import { remind } from '../src/reminders.js';

const late = { number: 1, email: 'late@example.com', due: '2030-01-01' };
const inGrace = { number: 2, email: 'grace@example.com', due: '2030-03-01' };

describe('remind', () => {
  beforeEach(() => sinon.useFakeTimers({ now: new Date('2030-03-02'), toFake: ['Date'] }));
  afterEach(() => sinon.restore());

  it('mails only those who are past the real grace period', async () => {
    // Sinon can stub the namespace of an ES module, and its importers see the stub.
    const send = sinon.stub(mailer, 'send').resolves();
    await remind([late, inGrace]);
    sinon.assert.calledOnceWithExactly(send, 'late@example.com', 'Invoice 1 is overdue');
  });

  it('fails when the mailer does', async () => {
    sinon.stub(mailer, 'send').rejects(new Error('The queue is full.'));
    await assert.rejects(remind([late]), /queue is full/);
  });
});
