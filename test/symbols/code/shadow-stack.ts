// Runs a program a packet at a time and notes each call as it happens. Those notes owe nothing to frame
// information or to reading code, so they can judge the unwinder. The tests use it on fixtures, and
// `test:images` on real programs.
import { once } from 'node:events';
import { registerName } from '../../../src/c6x/registers';
import { hex } from '../../../src/hpi/numbers';
import { Session } from '../../../src/session/session';
import { parseSettings } from '../../../src/session/settings';
import { PRESERVED } from '../../../src/symbols/code/abi';

interface Call {
  returnsTo: number;
  stackPointer: number;
  /** What the caller had in the registers that a call must keep. */
  preserved: number[];
}

function describe({ returnsTo, preserved }: Omit<Call, 'stackPointer'>): string {
  return `${hex(returnsTo)} (${preserved.map((value) => value?.toString(16)).join(' ')})`;
}

/** Compares the stack with the notes at each packet, from the program's entry until it stops or `packets` have run. */
export async function compareStacks(settings: object, packets: number, from = 'main') {
  const session = new Session(parseSettings(settings, false));
  const { dsp, events } = session;
  const stopAfter = (act: () => Promise<void>) => Promise.all([once(events, 'dspStopped'), act()]);
  const result = { packets: 0, functions: new Set<string>(), differences: new Map<number, string>() };
  try {
    await session.connect();
    await session.resetAndLoad();
    const { code } = dsp.debuggee;
    const address = code.symbols.find(from)!.address;
    dsp.setBreakpoints('first', [{ id: 1, target: { kind: 'instruction', address } }]);
    session.runFree();
    await stopAfter(() => dsp.begin());
    dsp.setBreakpoints('first', []);

    const calls: Call[] = [];
    const seen = new Set<string>();
    for (; result.packets < packets && !['exit', 'exception'].includes(dsp.stop!.reason); result.packets++) {
      const { cpu } = session.target.emulator!;
      const registers = new Map([...cpu.registers(), ...cpu.pendingWrites()]);
      const [pc, stackPointer, link] = ['PC', 'B15', 'B3'].map((name) => registers.get(name)!);
      const owner = code.functionAt(pc);
      const last = calls[0];
      if (pc === last?.returnsTo && stackPointer === last.stackPointer) calls.shift();
      else if (pc === owner?.start && !/(push|pop)_rts$/.test(owner.name)) {
        const isJump = link === last?.returnsTo && stackPointer === last.stackPointer;
        const preserved = PRESERVED.map((register) => registers.get(registerName(register))!);
        if (!isJump) calls.unshift({ returnsTo: link, stackPointer, preserved });
      }
      if (calls.length === 0 || cpu.activity === 'idle') break;

      const situation = `${pc} ${calls.length}`;
      if (!seen.has(situation)) {
        seen.add(situation);
        const difference = await differenceFrom(session, calls);
        if (difference) result.differences.set(pc, `at ${hex(pc)} in ${owner?.name}: ${difference}`);
        if (owner) result.functions.add(owner.name);
      }
      await stopAfter(() => dsp.step('stepIn', true));
    }
    return { ...result, differences: [...result.differences.values()], stop: dsp.stop! };
  } finally {
    await session.close();
  }
}

async function differenceFrom({ dsp }: Session, calls: Call[]): Promise<string | undefined> {
  const frames = [];
  for await (const frame of (await dsp.stack())!.machineFrames()) frames.push(frame);
  // The routine that pushes registers is called in a way of its own, which the notes leave out.
  const callers = frames.slice(frames[0].function?.name.endsWith('push_rts') ? 2 : 1);
  for (const [index, call] of calls.entries()) {
    const frame = callers[index];
    const found =
      frame &&
      describe({ returnsTo: frame.pc, preserved: PRESERVED.map((it) => frame.registers.get(it)?.read()) });
    if (found !== describe(call)) return `caller ${index + 1} is ${describe(call)}, not ${found}`;
  }
  return undefined;
}
