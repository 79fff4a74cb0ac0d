import assert from 'node:assert/strict';
import { HINT, HPIC_FIELDS } from '../../src/hpi/registers';
import { actionFor } from '../../src/webview/port/bit-actions';
import { ChangeTracker, wordName } from '../../src/webview/port/changes';

describe("the Port view's bits", () => {
  it('are changed by the sides that H-17 gives', () => {
    const sides = HPIC_FIELDS.map((field) => [
      field.name,
      [false, true].map((isSet) => actionFor(field, isSet)?.side),
    ]);
    assert.deepEqual(Object.fromEntries(sides), {
      HWOB: ['host', 'host'],
      DSPINT: ['host', 'cpu'],
      HINT: ['cpu', 'host'],
      HRDY: [undefined, undefined],
      FETCH: ['host', undefined],
      HPIRST: ['cpu', 'cpu'],
      HWOBSTAT: [undefined, undefined],
      DUALHPIA: ['host', 'host'],
      HPIARWSEL: ['host', 'host'],
    });
  });
});

describe("the Port view's changes", () => {
  const quiet = {
    hpic: 0,
    pwremu: 0,
    hpiar: 0,
    hpiaw: 0,
    readWords: [],
    writeWords: [],
    dma: 'idle',
    cpu: 'idle',
  };
  const [first, second] = [0, 4].map((address) => ({ address, value: 7 }));
  const stop = (stops) => ({ paused: true, stops });
  const running = { paused: false, stops: 1 };
  let tracker;
  const see = (state, when) => [...tracker.see({ ...quiet, ...state }, when)];

  beforeEach(() => {
    tracker = new ChangeTracker();
    assert.deepEqual(see({ writeWords: [first] }, stop(1)), []);
  });

  it('are the new words and bits, and not the words that were there', () => {
    assert.deepEqual(see({ hpic: HINT, writeWords: [first, second] }, stop(2)), [
      'HINT',
      wordName('write', second),
    ]);
  });

  it('cover the whole step, whatever was seen on the way', () => {
    see({ hpiaw: 1 }, running);
    assert.deepEqual(see({ hpiaw: 1, hpiar: 1 }, stop(2)), ['hpiar', 'hpiaw']);
  });

  it('stay through a refresh, and go with a step that changes nothing', () => {
    see({ hpiaw: 1 }, stop(2));
    assert.deepEqual(see({ hpiaw: 1 }, stop(2)), ['hpiaw']);
    assert.deepEqual(see({ hpiaw: 1 }, stop(3)), []);
  });

  it("give way to the user's own change during a stop", () => {
    see({ hpiaw: 1 }, stop(2));
    assert.deepEqual(see({ hpiaw: 1, pwremu: 1 }, stop(2)), ['FREE']);
  });
});
