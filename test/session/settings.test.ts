import assert from 'node:assert/strict';
import { parseSettings } from '../../src/session/settings';

describe("a session's settings", () => {
  it("warn of a misspelt name, and not of an editor's own keys", () => {
    const editors = {
      type: 'hpi',
      request: 'launch',
      name: 'x',
      noDebug: false,
      __sessionId: '1',
      preLaunchTask: 'make',
    };
    assert.deepEqual(
      parseSettings({ ...editors, progam: 'a.out', stopOnEntyr: true, start: true }).warnings,
      [
        'There is no setting "progam". Did you mean "program"?',
        'There is no setting "stopOnEntyr". Did you mean "stopOnEntry"?',
      ],
    );
  });

  it('say what a range of memory and a target look like', () => {
    for (const memory of ['', '0x80000000', [{ start: 0, length: 16 }]]) {
      assert.throws(() => parseSettings({ memory }), /"size".*START:SIZE/);
    }
    assert.throws(() => parseSettings({ target: 'rubbish' }), /tcp:\/\/HOST:PORT/);
  });
});
