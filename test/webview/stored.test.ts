import assert from 'node:assert/strict';
import { readLook, readSignals, withSignals } from '../../src/webview/plots/stored';
import { readWatches } from '../../src/webview/watch/tree';
import { readDoc } from '../support/doc-tables';

const expressionsOf = (list) => list.map(({ expression }) => expression);

describe('what the views keep with the workspace', () => {
  it('reads as docs/views.md gives it', () => {
    const page = readDoc('views.md');
    const [launch, stored] = [...page.matchAll(/```json\n([^`]*)```/g)].map(([, json]) => JSON.parse(json));
    assert.deepEqual(expressionsOf(readSignals(launch.plot)), ['input', 'output', '0xE0000000']);
    assert.deepEqual(expressionsOf(readWatches(launch.liveWatch)), ['config.gain', 'result.peak']);

    const { signals, look } = stored['hpi.plots'];
    assert.deepEqual(readWatches(stored['hpi.watch'].watches), [{ expression: 'config.gain' }]);
    assert.deepEqual(readSignals(signals), [{ ...signals[0], id: 0, name: undefined }]);
    assert.deepEqual(readLook(look), look);
  });

  it('keeps the fields of a later release, and falls back from a choice that it does not know', () => {
    assert.deepEqual(readWatches([{ expression: 'a', colour: 'red' }]), [{ expression: 'a', colour: 'red' }]);
    const { window, spectrum, waterfall } = readLook({ window: 'kaiser', spectrum: true, waterfall: 1 });
    assert.deepEqual([window, spectrum, waterfall], ['hann', true, 1]);
  });

  it('loses only the entries that make no sense', () => {
    assert.deepEqual(expressionsOf(readWatches([null, 3, {}, ' a ', { expression: 'a' }, 'b'])), ['a', 'b']);
    for (const stored of [undefined, null, 7, {}]) assert.deepEqual(readSignals(stored), []);
  });

  it('shows a signal again instead of adding it twice', () => {
    const before = readSignals([{ expression: 'a', hidden: true }]);
    const after = withSignals(before, readSignals(['a', 'b', { expression: 'a', type: 'q15' }]));
    assert.deepEqual(
      after.map(({ id, expression, hidden }) => [id, expression, hidden]),
      [
        [0, 'a', false],
        [1, 'b', false],
        [2, 'a', false],
      ],
    );
  });
});
