import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Trigger } from '../../src/session/breakpoint-trigger';
import { loadShapes } from '../symbols/program';

const MANUAL = readFileSync('docs/debugging.md', 'utf8');

/** The two cells of each row of the table with this heading, without their backquotes. */
function rowsUnder(heading: string): string[][] {
  const table = MANUAL.slice(MANUAL.indexOf(`| ${heading} |`)).split('\n\n')[0];
  const rows = [...table.matchAll(/^\| `(.*)` \| `?(.*?)`? \|$/gm)].map(([, ...cells]) => cells);
  assert.ok(rows.length > 0);
  return rows;
}

describe("A breakpoint's trigger", () => {
  const { scope, names } = loadShapes();
  const reach = (trigger: Trigger) => trigger.reach(() => scope, names);

  for (const [hitCondition, expected] of rowsUnder('Hit count')) {
    it(`with the hit count ${hitCondition} stops where the manual says`, async () => {
      const trigger = new Trigger({ hitCondition });
      const stops = [];
      for (let arrival = 1; arrival <= 10; arrival++) if ((await reach(trigger)).stops) stops.push(arrival);
      assert.equal(stops.join(', '), expected);
    });
  }

  for (const [logMessage, output] of rowsUnder('Message')) {
    it(`with the message ${logMessage} prints what the manual says`, async () => {
      assert.deepEqual(await reach(new Trigger({ logMessage })), { stops: false, output });
    });
  }

  it('counts only the arrivals at which its condition holds', async () => {
    const program = loadShapes();
    const trigger = new Trigger({ condition: 'answer % 2', hitCondition: '2' });
    const stops = [];
    for (const answer of [1, 2, 4, 5, 7]) {
      await program.set('answer', String(answer));
      if ((await trigger.reach(() => program.scope, program.names)).stops) stops.push(answer);
    }
    assert.deepEqual(stops, [5]);
  });
});
