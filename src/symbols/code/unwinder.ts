import { Control, FIRST_CONTROL, registerName } from '../../c6x/registers';
import type { CpuRegisters } from '../../hpi/emulator';
import type { TargetMemory } from '../../hpi/memory';
import type { RegisterRule } from '../dwarf/call-frames';
import type { Cursor } from '../dwarf/cursor';
import { evaluateLocation, type Evaluation } from '../dwarf/expression';
import { covers } from '../dwarf/search';
import type { RegisterCell } from '../location';
import {
  INTERRUPT_RETURN_ADDRESSES,
  PRESERVED,
  registerFromDwarf,
  RETURN_ADDRESS,
  STACK_POINTER,
} from './abi';
import { rulesFromCode, rulesFromDwarf, type CallerRules } from './caller-rules';
import type { CodeFlow } from './code-flow';
import type { MachineState } from './machine-state';
import type { CodeFunction, ProgramCode } from './program-code';
import { enabledVectors } from './vectors';

/** A stopped CPU's registers, from the engine or from the monitor on a board. */
export interface StoppedRegisters {
  /** With the results that are still in delay slots already in place. */
  values: CpuRegisters;
  write?(name: string, value: number): void | Promise<void>;
}

/** One activation of a function. Inlined calls share it. */
export interface MachineFrame {
  /** Where execution goes on in this frame. */
  pc: number;
  /** Where the frame is in its code: the pc, or the branch of the call that it waits in. */
  address: number;
  /** `calling` waits for a call to return. The other two can be at any execute packet. */
  kind: 'top' | 'calling' | 'interrupted';
  function?: CodeFunction;
  /** By the core's numbers. One that is missing was not kept by a callee. */
  registers: ReadonlyMap<number, RegisterCell>;
  /** The stack pointer as the function was entered, which tells activations apart. */
  cfa?: number;
  /** The frame that it has called, or that has interrupted it. */
  inner?: MachineFrame;
  flow?: CodeFlow;
  state?: MachineState;
  rules?: CallerRules;
}

/** Gives an evaluation the memory that it asks for. A read that fails throws inside it. */
export async function withMemory<T>(evaluation: Evaluation<T>, memory: TargetMemory): Promise<T> {
  let step = evaluation.next();
  while (!step.done) {
    step = await memory.read([step.value]).then(
      ([bytes]) => evaluation.next(bytes),
      (error: unknown) => evaluation.throw(error),
    );
  }
  return step.value;
}

/** Walks the call stack. It needs nothing of the DSP but a set of registers and its memory. */
export class Unwinder {
  constructor(
    private readonly code: ProgramCode,
    private readonly memory: TargetMemory,
  ) {}

  top(stopped: StoppedRegisters): Promise<MachineFrame> {
    const registers = new Map<number, RegisterCell>();
    for (const register of [
      ...Array(FIRST_CONTROL).keys(),
      Control.ISTP,
      Control.IER,
      ...INTERRUPT_RETURN_ADDRESSES,
    ]) {
      const name = registerName(register);
      const value = stopped.values.get(name);
      if (value !== undefined) registers.set(register, cell(name, value, stopped.write?.bind(stopped, name)));
    }
    return this.frameAt((stopped.values.get('PC') ?? 0) >>> 0, 'top', registers);
  }

  /** Undefined at the outermost frame, or where the way back cannot be found. It costs one round trip at most. */
  async callerOf(frame: MachineFrame): Promise<MachineFrame | undefined> {
    const { rules, cfa } = frame;
    const { entry } = this.code.image;
    if (!rules || cfa === undefined || (frame.function && frame.function.start === entry)) return undefined;
    const registers = await this.restore(frame, rules, cfa);
    const pc = registers.get(rules.returnsThrough)?.read();
    if (pc === undefined || !(this.code.isCode(pc) || this.code.isCode(pc - 1))) return undefined;

    const isInterrupted = INTERRUPT_RETURN_ADDRESSES.includes(rules.returnsThrough);
    const caller = await this.frameAt(pc, isInterrupted ? 'interrupted' : 'calling', registers);
    const goesRound =
      caller.cfa !== undefined && (caller.cfa < cfa || (caller.cfa === cfa && caller.pc === frame.pc));
    return goesRound && !isInterrupted ? undefined : { ...caller, inner: frame };
  }

  private async frameAt(pc: number, kind: MachineFrame['kind'], registers: MachineFrame['registers']) {
    // A call that never returns can be the last thing in its function.
    const within = kind === 'calling' ? pc - 1 : pc;
    const vectors = enabledVectors(registers);
    const vector = vectors.find((it) => covers(it, within));
    const owner = vector ?? this.code.functionAt(within);
    const flow = owner && this.code.flowOf(owner);
    const site = kind === 'calling' ? flow?.callReturningTo(pc) : undefined;
    const state = kind === 'calling' ? site?.state : flow?.stateAt(pc, (it) => registers.get(it)?.read());

    const frame: MachineFrame = {
      pc,
      address: site?.address ?? within,
      kind,
      function: owner,
      registers,
      flow,
      state,
    };
    // A handler may pass the interrupt on, and have no return of its own.
    const leadingHere = () => owner && vectors.find((it) => this.code.flowOf(it).exits.has(owner.start));
    const returnsThrough = vector?.returnsThrough ?? flow?.returnsThrough ?? leadingHere()?.returnsThrough;
    frame.rules = this.rulesFor(frame, returnsThrough ?? RETURN_ADDRESS);
    frame.cfa = await this.cfaOf(frame);
    return frame;
  }

  private rulesFor({ pc, kind, state }: MachineFrame, returnsThrough: number): CallerRules | undefined {
    if (kind === 'top' && !this.code.isCode(pc)) return JUST_CALLED;
    const { callFrames, functions, file } = this.code.dwarf;
    const within = kind === 'calling' ? pc - 1 : pc;
    const fromCode = () => state && rulesFromCode(state, returnsThrough);
    const fromDwarf = () => {
      const described = callFrames.rulesAt(within);
      return described && rulesFromDwarf(described);
    };
    // GCC's frame information is exact at the calls of ordinary functions, but has no epilogues or interrupt
    // handlers. TI's is now and then late, or leaves out a step, even at a call.
    const isFromTi = file.attempt(() => functions.at(within)?.entry.unit.isFromTi);
    const isExact = kind === 'calling' && returnsThrough === RETURN_ADDRESS && !isFromTi;
    return isExact ? (fromDwarf() ?? fromCode()) : (fromCode() ?? fromDwarf());
  }

  private async cfaOf(frame: MachineFrame): Promise<number | undefined> {
    const rule = frame.rules?.cfa;
    if (rule && 'expression' in rule) return this.evaluate(rule.expression, frame);
    const base = rule && frame.registers.get(rule.register)?.read();
    return base === undefined ? undefined : (base + rule!.offset) >>> 0;
  }

  private async restore(
    frame: MachineFrame,
    rules: CallerRules,
    cfa: number,
  ): Promise<Map<number, RegisterCell>> {
    // Ordinary functions leave the interrupt registers alone, so no rule mentions them.
    const registers = new Map([...frame.registers].filter(([register]) => register >= FIRST_CONTROL));
    const saved: { register: number; address: number; size: 4 }[] = [];
    for (const [register, rule] of rules.registers) {
      const name = registerName(register);
      const held = rule.kind === 'same' ? register : rule.kind === 'register' ? rule.register : undefined;
      const holder =
        register === rules.returnsThrough ? spared(frame, held) : frame.registers.get(held ?? -1);
      if (holder) registers.set(register, { ...holder, name });
      const value = await this.numberFor(rule, frame, cfa);
      if (value === undefined) continue;
      if (rule.kind.startsWith('saved')) saved.push({ register, address: value, size: 4 });
      else registers.set(register, cell(name, value));
    }
    const words = saved.length > 0 ? await this.memory.read(saved) : [];
    saved.forEach(({ register, address }, index) => {
      if (words[index].length === 4) registers.set(register, this.savedCell(register, address, words[index]));
    });
    return registers.set(STACK_POINTER, cell(registerName(STACK_POINTER), cfa));
  }

  /** The address or the value that a rule works out, if it is of that kind. */
  private async numberFor(rule: RegisterRule, frame: MachineFrame, cfa: number): Promise<number | undefined> {
    if ('offset' in rule) return (cfa + rule.offset) >>> 0;
    return 'expression' in rule ? this.evaluate(rule.expression, frame, cfa) : undefined;
  }

  private async evaluate(
    expression: Cursor,
    { registers }: MachineFrame,
    initial?: number,
  ): Promise<number | undefined> {
    const register = (dwarfNumber: number) => registers.get(registerFromDwarf(dwarfNumber) ?? -1);
    try {
      const location = await withMemory(evaluateLocation(expression, { register, initial }), this.memory);
      return location.kind === 'memory' ? location.address : undefined;
    } catch (error) {
      this.code.dwarf.file.noteDamage(error);
      return undefined;
    }
  }

  private savedCell(register: number, address: number, bytes: Uint8Array): RegisterCell {
    const isLittle = this.memory.endian === 'little';
    const value = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, isLittle);
    return cell(registerName(register), value, (changed) => {
      const word = new DataView(new ArrayBuffer(4));
      word.setUint32(0, changed, isLittle);
      return this.memory.write(address, new Uint8Array(word.buffer));
    });
  }
}

/** Where there is no code, the CPU has most likely just made a call through a bad pointer. */
const JUST_CALLED: CallerRules = {
  cfa: { register: STACK_POINTER, offset: 0 },
  registers: new Map([...PRESERVED, RETURN_ADDRESS].map((register) => [register, { kind: 'same' }])),
  returnsThrough: RETURN_ADDRESS,
};

/** A compiler keeps the return address in a scratch register only across calls that it knows to spare it. */
function spared(frame: MachineFrame | undefined, register = -1): RegisterCell | undefined {
  while (frame && !frame.registers.has(register)) frame = frame.inner;
  return frame?.registers.get(register);
}

/** A register whose value is known, and which can be changed if there is a way to store it. */
export function cell(
  name: string,
  value: number,
  store?: (value: number) => void | Promise<void>,
): RegisterCell {
  const read = () => value >>> 0;
  if (!store) return { name, read };
  const write = async (changed: number) => {
    await store(changed);
    value = changed;
  };
  return { name, read, write };
}
