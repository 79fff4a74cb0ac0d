import { FIRST_CONTROL } from '../../c6x/registers';
import type { CfaRule, FrameRules, RegisterRule } from '../dwarf/call-frames';
import { FRAME_POINTER, PRESERVED, registerFromDwarf, RETURN_ADDRESS, STACK_POINTER } from './abi';
import { originOf, stackOffsetOf, type MachineState } from './machine-state';

/** How to get from a frame to its caller. Registers go by the core's numbers; one with no rule is lost. */
export interface CallerRules {
  cfa: CfaRule;
  registers: ReadonlyMap<number, RegisterRule>;
  /** The register of the caller that holds the address to return to. */
  returnsThrough: number;
}

/** What the compiler's call-frame information says. */
export function rulesFromDwarf({ cfa, registers: given, returnColumn }: FrameRules): CallerRules | undefined {
  const column = given.get(returnColumn);
  // TI's COFF output has a column for the return address that only names the register which carries it.
  const named =
    registerFromDwarf(returnColumn) ??
    (column?.kind === 'register' ? registerFromDwarf(column.register) : undefined);
  const returnsThrough = named ?? RETURN_ADDRESS;

  // TI calls the return register undefined until it is saved, although it plainly holds the address.
  const registers = new Map<number, RegisterRule>(
    [...PRESERVED, returnsThrough].map((it) => [it, { kind: 'same' }]),
  );
  for (const [dwarfNumber, rule] of given) {
    const register = registerFromDwarf(dwarfNumber);
    if (register === undefined || rule.kind === 'same' || rule.kind === 'undefined') continue;
    const holder = rule.kind === 'register' ? registerFromDwarf(rule.register) : undefined;
    if (rule.kind !== 'register') registers.set(register, rule);
    else if (holder === undefined) registers.delete(register);
    else registers.set(register, { kind: 'register', register: holder });
  }
  if ('expression' in cfa) return { cfa, registers, returnsThrough };
  const base = registerFromDwarf(cfa.register);
  return base === undefined
    ? undefined
    : { cfa: { register: base, offset: cfa.offset }, registers, returnsThrough };
}

/** What following the function's instructions has shown, if that includes the frame and the way back. */
export function rulesFromCode(state: MachineState, returnsThrough: number): CallerRules | undefined {
  const base = [STACK_POINTER, FRAME_POINTER].find((it) => stackOffsetOf(state.registers[it]) !== undefined);
  if (base === undefined) return undefined;

  // Of several copies, the one that the function will restore from wins: it comes last here.
  const registers = new Map<number, RegisterRule>();
  const addSaved = (isWanted: (offset: number) => boolean) => {
    for (const [offset, register] of [...state.saved].reverse()) {
      if (isWanted(offset)) registers.set(register, { kind: 'savedAt', offset });
    }
  };
  const addHeld = (isWanted: (holder: number, register: number) => boolean) => {
    state.registers.forEach((knowledge, holder) => {
      const register = originOf(knowledge);
      if (register !== undefined && isWanted(holder, register))
        registers.set(register, { kind: 'register', register: holder });
    });
  };
  const stackPointer = stackOffsetOf(state.registers[STACK_POINTER]) ?? -Infinity;
  addSaved((offset) => offset <= stackPointer);
  addHeld((holder) => holder < FIRST_CONTROL);
  addHeld((holder) => PRESERVED.includes(holder));
  addHeld((holder, register) => holder === register);
  addSaved((offset) => offset > stackPointer);

  const cfa = { register: base, offset: -stackOffsetOf(state.registers[base])! };
  return registers.has(returnsThrough) ? { cfa, registers, returnsThrough } : undefined;
}
