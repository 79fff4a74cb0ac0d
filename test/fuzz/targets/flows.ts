import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Session } from '../../../src/session/session';
import { parseSettings } from '../../../src/session/settings';
import { bytesOf } from '../../image/helpers';
import { mutantsOf, type Target } from '../target';

/** An endless loop is a legal flow, so a run is interrupted after this long. */
const RUN_MILLISECONDS = 20;

const FILES = {
  'app.out': bytesOf('program-le.out'),
  'app.bin': bytesOf('program-le.bin'),
  'board.cmd': bytesOf('board.cmd'),
  'part.hpi': 'proc twice(n) {\n  return 2 * n\n}\n',
};

/** Between them they have every statement. */
const FLOWS = [
  `device c6457
width 16
let base = 0x00800000
write hpic HWOB # one cycle
write hpia base >> 2
write hpid++ 1, 2, 3
expect port.writeFifo == 3, "posted"
write hpia.first 0
write hpia.second 0x20
handshake poll
let first = read hpid++
read hpid
`,
  `include "part.hpi"
reset
load "app.out"
gain = twice(words[1] >> 28)
print "gain", gain, hex(words[0]), sizeof(words), &result
start
wait result != 0 within 1ms
dspint
`,
  `endian big
memory 0x80000000:0x1000
memory "board.cmd"
load "app.bin" at 0x80000000
cpu write pwremu SOFT
cpu mem32[0x00800000] = mem16[0x80000002] + mem8[0x80000001]
suspend
delay 2us
resume
cpu write hpic HINT
wait hint within 10ms
ack
expect (cpu read hpic & HINT) == 0
`,
  `proc sum(n, step) {
  if n <= 0 {
    return 0
  } else {
    return n + sum(n - step, step)
  }
}
let i = 0
while i < 4 {
  i += 1
  repeat i {
    if i == 2 {
      continue
    }
    mem32[0x00800000 + 4 * i] = sum(i, 1) / i
    break
  }
}
`,
];

/** Each input is checked and, if it passes, run on the engine. */
function flows(): Target {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hpi-fuzz-'));
  for (const [name, content] of Object.entries(FILES)) fs.writeFileSync(path.join(folder, name), content);
  const flow = path.join(folder, 'input.hpi');
  const mutant = mutantsOf(FLOWS, 'text');
  return {
    // A mutated path must not lead out of the folder.
    generate: (random) =>
      Buffer.from(
        mutant(random)
          .toString('latin1')
          .replace(/".*/g, (rest) => rest.replace(/[/\\]/g, '_')),
        'latin1',
      ),
    async run(input) {
      fs.writeFileSync(flow, input);
      const session = new Session(parseSettings({ flow, noDebug: true }));
      let timer;
      try {
        await session.connect();
        timer = setTimeout(() => session.host!.end(), RUN_MILLISECONDS);
        const failure = await session.host!.run();
        session.findings.tell();
        if (failure) throw failure;
      } finally {
        clearTimeout(timer);
        await session.close();
      }
    },
    close: () => fs.rmSync(folder, { recursive: true }),
  };
}

export const targets = { flow: flows };
