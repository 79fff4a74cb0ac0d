import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { Poller } from '../../src/webview/base/poller';

describe('Poller', () => {
  let starts: number[];

  /** Its task takes this long on the mock clock. */
  function pollerTaking(milliseconds: number) {
    return new Poller(() => {
      starts.push(Date.now());
      return new Promise((resolve) => setTimeout(resolve, milliseconds));
    });
  }

  async function pass(milliseconds: number) {
    for (let step = 0; step < milliseconds; step += 10) {
      mock.timers.tick(10);
      await new Promise(setImmediate);
    }
  }

  beforeEach(() => {
    starts = [];
    mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  });
  afterEach(() => mock.timers.reset());

  it('keeps to its interval on a quick target', async () => {
    pollerTaking(10).start(100);
    await pass(350);
    assert.deepEqual(starts, [0, 100, 200, 300]);
  });

  it('leaves a slow target idle half of the time', async () => {
    pollerTaking(300).start(100);
    await pass(1300);
    assert.deepEqual(starts, [0, 600, 1200]);
  });

  it('folds any number of refreshes during a run into one more run', async () => {
    const poller = pollerTaking(50);
    poller.start();
    for (let count = 0; count < 100; count++) poller.refresh();
    await pass(1000);
    assert.deepEqual(starts, [0, 50]);
  });

  it('rests between runs however often the target has news', async () => {
    const poller = pollerTaking(50);
    poller.start();
    for (let count = 0; count < 25; count++) {
      poller.refreshSoon();
      await pass(10);
    }
    await pass(1000);
    assert.deepEqual(starts, [0, 100, 200, 300]);
  });

  it('does nothing once stopped, not even what was asked for before', async () => {
    const poller = pollerTaking(50);
    poller.start(100);
    poller.refresh();
    poller.stop();
    await pass(200);
    poller.refresh();
    await pass(200);
    assert.deepEqual(starts, [0]);
  });

  it('does not overlap runs when it is stopped and started during one', async () => {
    const poller = pollerTaking(50);
    poller.start();
    poller.stop();
    poller.start();
    await pass(200);
    assert.deepEqual(starts, [0, 50]);
  });
});
