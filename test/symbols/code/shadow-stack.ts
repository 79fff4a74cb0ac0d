// Runs a program a packet at a time and notes each call as it happens. Those notes owe nothing to frame
// information or to reading code, so they can judge the unwinder. The tests use it on fixtures, and
// `test:images` on real programs.
import { once } from 'node:events';
import { registerName } from '../../../src/c6x/registers';
import type { CpuRegisters } from '../../../src/hpi/emulator';
import { hex } from '../../../src/hpi/numbers';
import { DSPINT } from '../../../src/hpi/registers';
import { Session } from '../../../src/session/session';
import { parseSettings } from '../../../src/session/settings';
import { PRESERVED } from '../../../src/symbols/code/abi';

interface Call {
  returnsTo: number;
  stackPointer: number;
  /** What the caller had in the registers that a call must keep. */
  preserved: number[];
  isInterrupt: boolean;
}

/** The calls and interrupts that have not returned, from the innermost out. */
class CallNotes {
  readonly calls: Call[] = [];

  look(registers: CpuRegisters, isAtEntry: boolean): void {
    const [pc, stackPointer, link, irp, istp, ier] = ['PC', 'B15', 'B3', 'IRP', 'ISTP', 'IER'].map((name) =>
      registers.get(name)!,
    );
    const isInterrupt = pc >>> 10 === istp >>> 10 && (ier & ~1 & (1 << (pc >>> 5))) !== 0;

    const last = this.calls.at(0);
    const isSameDepth = stackPointer === last?.stackPointer;
    const isJump = isSameDepth && (link === last.returnsTo || last.isInterrupt);
    if (isSameDepth && pc === last.returnsTo) this.calls.shift();
    else if (isInterrupt ? !last?.isInterrupt : isAtEntry && !isJump) {
      const preserved = PRESERVED.map((register) => registers.get(registerName(register))!);
      this.calls.unshift({ returnsTo: isInterrupt ? irp : link, stackPointer, preserved, isInterrupt });
    }
  }
}

function describe({ returnsTo, preserved }: Pick<Call, 'returnsTo' | 'preserved'>): string {
  return `${hex(returnsTo)} (${preserved.map((value) => value?.toString(16)).join(' ')})`;
}

/** Compares the stack with the notes at each packet, from main until it stops or `packets` have run. A program that sleeps gets a number of DSPINTs. */
export async function compareStacks(settings: object, packets: number, interrupts = 0) {
  const session = new Session(parseSettings(settings, false));
  const { dsp, events } = session;
  const stopAfter = (act: () => Promise<void>) => Promise.all([once(events, 'dspStopped'), act()]);
  const result = { packets: 0, functions: new Set<string>(), differences: new Map<number, string>() };
  try {
    await session.connect();
    await session.resetAndLoad();
    const { code } = dsp.debuggee;
    const address = code.symbols.find('main')!.address;
    dsp.setBreakpoints('first', [{ id: 1, target: { kind: 'instruction', address } }]);
    session.runFree();
    await stopAfter(() => dsp.begin());
    dsp.setBreakpoints('first', []);

    const notes = new CallNotes();
    const { calls } = notes;
    const seen = new Set<string>();
    for (; result.packets < packets && !['exit', 'exception'].includes(dsp.stop!.reason); result.packets++) {
      const { cpu } = session.target.emulator!;
      const registers = new Map([...cpu.registers(), ...cpu.pendingWrites()]);
      const pc = registers.get('PC')!;
      const owner = code.functionAt(pc);
      notes.look(registers, pc === owner?.start && !/(push|pop)_rts$/.test(owner.name));
      if (calls.length === 0 || (cpu.activity === 'idle' && interrupts-- === 0)) break;
      if (cpu.activity === 'idle') await session.driver.port.command(DSPINT);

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
