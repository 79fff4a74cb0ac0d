import fc from 'fast-check';
import assert from 'node:assert/strict';
import { fixture, useDap } from '../support/dap';

const program = fixture('image/program-le.out');

const COMMANDS =
  `readMemory writeMemory threads stackTrace scopes variables setVariable setExpression evaluate completions
  pause setBreakpoints setFunctionBreakpoints setInstructionBreakpoints setDataBreakpoints dataBreakpointInfo
  setExceptionBreakpoints exceptionInfo disassemble source cancel configurationDone launch attach nonsense
  hpi/state hpi/setEmulation hpi/setBit`.split(/\s+/);

const FIELDS =
  `memoryReference offset count data threadId frameId variablesReference name value expression context text column
  source breakpoints filters instructionCount instructionOffset sourceReference requestId levels startFrame start format
  register free`.split(/\s+/);

describe('bad DAP requests', () => {
  const dap = useDap();
  const assertUsable = async (client) => assert.equal((await client.read('greeting', 5)).toString(), 'Hello');

  it('before a launch are refused with the cause', async () => {
    const client = dap();
    await assert.rejects(client.read('0', 4), /No session is running/);
    await assert.rejects(client.request('restart'), /no session/);
    await assert.rejects(client.request('nonsense'), /"nonsense" is not supported/);
    await assertUsable(await client.open({ program, start: false }));
  });

  it('name the argument at fault', async () => {
    const client = await dap().open({ program, start: false });
    for (const [command, args, cause] of [
      ['readMemory', {}, /"count"/],
      ['readMemory', { count: 4 }, /"memoryReference"/],
      ['readMemory', { memoryReference: '0', count: -1 }, /negative/],
      ['readMemory', { memoryReference: '0', count: 4, offset: 1.5 }, /"offset"/],
      ['writeMemory', { memoryReference: 'greeting', data: 'not base64!' }, /base64/],
      ['hpi/setEmulation', { free: 'yes' }, /"free" must be true or false/],
      ['hpi/reset', {}, /hardware, software/],
      ['pause', { threadId: 9 }, /no thread 9/],
      ['launch', { program }, /already running/],
    ]) {
      await assert.rejects(client.request(command, args), cause);
    }
    await assertUsable(client);
  });

  it('that are not even JSON leave the session usable', async () => {
    const client = await dap().open({ program, start: false });
    for (const body of ['{"type": "request", ', 'null', '[]', '{"type": "request"}']) {
      client.process.stdin.write(`Content-Length: ${body.length}\r\n\r\n${body}`);
    }
    await assertUsable(client);
  });

  it('of any shape, all sent at once, each get an answer', async () => {
    const client = await dap().open({ program, start: false });
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom(0, 1, -1, 1000, 2 ** 40, 'gain', '0x00900000', [{}], [null]),
    );
    const args = fc.oneof(
      {
        weight: 9,
        arbitrary: fc.dictionary(fc.constantFrom(...FIELDS), value, { size: 'max', maxKeys: 20 }),
      },
      value,
    );
    const requests = fc.sample(fc.tuple(fc.constantFrom(...COMMANDS), args), { seed: 6457, numRuns: 1500 });
    const answers = await Promise.allSettled(
      requests.map(([command, args]) => client.request(command, args)),
    );
    assert.deepEqual(
      answers.filter(({ reason }) => reason && (!reason.message || /\n\s+at /.test(reason.message))),
      [],
    );
    await assertUsable(client);
  });
});
