import type { Cursor, Section } from './cursor';
import type { DwarfFile } from './dwarf-file';
import { once, remember } from './lazy';
import { byStart, findCovering, type AddressRange } from './search';

/** Where a caller's register is to be found. Offsets count from the canonical frame address (CFA). */
export type RegisterRule =
  | { kind: 'undefined' | 'same' }
  | { kind: 'savedAt' | 'valueAt'; offset: number }
  | { kind: 'register'; register: number }
  | { kind: 'savedAtExpression' | 'valueOfExpression'; expression: Cursor };

export type CfaRule = { register: number; offset: number } | { expression: Cursor };

/** How to get from a frame to its caller at one address. Registers go by their DWARF numbers. */
export interface FrameRules {
  cfa: CfaRule;
  registers: ReadonlyMap<number, RegisterRule>;
  /** B3 under the EABI. TI's COFF output has a column of its own, whose number depends on the compiler's version. */
  returnColumn: number;
}

/** What the functions of one object file share: a CIE. */
interface Common {
  codeStep: number;
  dataStep: number;
  returnColumn: number;
  instructions: Cursor;
}

/** One function's record: an FDE. */
interface Description extends AddressRange {
  commonOffset: number;
  instructions: Cursor;
}

const Cfa = {
  advance: 0x40,
  offset: 0x80,
  restore: 0xc0,
  nop: 0x00,
  setLocation: 0x01,
  advance1: 0x02,
  advance2: 0x03,
  advance4: 0x04,
  offsetExtended: 0x05,
  restoreExtended: 0x06,
  undefined: 0x07,
  sameValue: 0x08,
  register: 0x09,
  rememberState: 0x0a,
  restoreState: 0x0b,
  define: 0x0c,
  defineRegister: 0x0d,
  defineOffset: 0x0e,
  defineExpression: 0x0f,
  expression: 0x10,
  offsetSigned: 0x11,
  defineSigned: 0x12,
  defineOffsetSigned: 0x13,
  valueOffset: 0x14,
  valueOffsetSigned: 0x15,
  valueExpression: 0x16,
  gnuArgumentsSize: 0x2e,
} as const;

const REGISTER_SIZE = 4;
const MAX_REMEMBERED_STATES = 64;

/** The call-frame information in .debug_frame. */
export class CallFrames {
  private readonly commons = new Map<number, Common>();
  private readonly descriptions = once(() => this.readDescriptions());

  constructor(private readonly file: DwarfFile) {}

  private get section(): Section {
    return this.file.section('.debug_frame');
  }

  rulesAt(address: number): FrameRules | undefined {
    return this.file.attempt(() => {
      const description = findCovering(this.descriptions(), address);
      if (!description) return undefined;
      const { commonOffset, instructions, start } = description;
      const common = remember(this.commons, commonOffset, () => this.readCommon(commonOffset));
      // TI's linker may round offsets to steps of 8 bytes, which gives both registers of a pair one place.
      if (Math.abs(common.dataStep) > REGISTER_SIZE) return undefined;
      return new RuleMachine(common).rulesAt(address, start, instructions.copy());
    });
  }

  private readDescriptions(): Description[] {
    const descriptions: Description[] = [];
    this.file.attempt(() => {
      for (const cursor = this.section.at(0); !cursor.done;) {
        const { length, offsetSize } = cursor.initialLength();
        if (length === 0) continue;
        const record = cursor.slice(length);
        const commonOffset = record.unsigned(offsetSize);
        if (commonOffset >= 0xffff_ffff) continue;
        const start = record.unsigned(4);
        const end = start + record.unsigned(4);
        if (end > start && !this.file.isDiscarded(start))
          descriptions.push({ start, end, commonOffset, instructions: record });
      }
    });
    return descriptions.sort(byStart);
  }

  private readCommon(offset: number): Common {
    const cursor = this.section.at(offset);
    const { length, offsetSize } = cursor.initialLength();
    const record = cursor.slice(length);
    if (record.unsigned(offsetSize) < 0xffff_ffff) throw record.damaged('a frame record with no common part');
    const version = record.u8();
    if (record.string() !== '') throw record.damaged('a frame record with an unknown extension');
    if (version >= 4) record.skip(2);
    const [codeStep, dataStep] = [record.uleb(), record.sleb()];
    return {
      codeStep,
      dataStep,
      returnColumn: version === 1 ? record.u8() : record.uleb(),
      instructions: record,
    };
  }
}

/** Runs a function's frame instructions as far as one address. */
class RuleMachine {
  private cfa: CfaRule = { register: 0, offset: 0 };
  private registers = new Map<number, RegisterRule>();
  private initial = new Map<number, RegisterRule>();
  private readonly remembered: [CfaRule, Map<number, RegisterRule>][] = [];

  constructor(private readonly common: Common) {}

  rulesAt(address: number, start: number, instructions: Cursor): FrameRules {
    this.run(this.common.instructions.copy(), 0, Infinity);
    this.initial = new Map(this.registers);
    this.run(instructions, start, address);
    return { cfa: this.cfa, registers: this.registers, returnColumn: this.common.returnColumn };
  }

  private run(cursor: Cursor, location: number, address: number): void {
    while (!cursor.done && location <= address) {
      const byte = cursor.u8();
      // The three commonest instructions carry their first operand in their low bits.
      const [op, operand] = byte >= Cfa.advance ? [byte & 0xc0, byte & 0x3f] : [byte, 0];
      if (op === Cfa.advance) location += operand * this.common.codeStep;
      else if (op >= Cfa.advance1 && op <= Cfa.advance4) {
        location += cursor.unsigned(1 << (op - Cfa.advance1)) * this.common.codeStep;
      } else if (op === Cfa.setLocation) location = cursor.unsigned(4);
      else if (op === Cfa.restore) this.restore(operand);
      else if (op === Cfa.restoreExtended) this.restore(cursor.uleb());
      else if (!this.changeFrame(op, cursor)) {
        this.registers.set(op === Cfa.offset ? operand : cursor.uleb(), this.readRule(op, cursor));
      }
    }
  }

  private restore(register: number): void {
    const rule = this.initial.get(register);
    if (rule) this.registers.set(register, rule);
    else this.registers.delete(register);
  }

  private changeFrame(op: number, cursor: Cursor): boolean {
    const { dataStep } = this.common;
    const current = 'register' in this.cfa ? this.cfa : { register: 0, offset: 0 };
    if (op === Cfa.define) this.cfa = { register: cursor.uleb(), offset: cursor.uleb() };
    else if (op === Cfa.defineSigned)
      this.cfa = { register: cursor.uleb(), offset: cursor.sleb() * dataStep };
    else if (op === Cfa.defineRegister) this.cfa = { ...current, register: cursor.uleb() };
    else if (op === Cfa.defineOffset) this.cfa = { ...current, offset: cursor.uleb() };
    else if (op === Cfa.defineOffsetSigned) this.cfa = { ...current, offset: cursor.sleb() * dataStep };
    else if (op === Cfa.defineExpression) this.cfa = { expression: cursor.slice(cursor.uleb()) };
    else if (op === Cfa.gnuArgumentsSize) cursor.uleb();
    else if (op === Cfa.rememberState) {
      if (this.remembered.length === MAX_REMEMBERED_STATES)
        throw cursor.damaged('too many remembered frame states');
      this.remembered.push([this.cfa, new Map(this.registers)]);
    } else if (op === Cfa.restoreState) {
      const state = this.remembered.pop();
      if (!state) throw cursor.damaged('a frame state that was never remembered');
      [this.cfa, this.registers] = state;
    } else return op === Cfa.nop;
    return true;
  }

  private readRule(op: number, cursor: Cursor): RegisterRule {
    const { dataStep } = this.common;
    switch (op) {
      case Cfa.offset:
      case Cfa.offsetExtended:
        return { kind: 'savedAt', offset: cursor.uleb() * dataStep };
      case Cfa.offsetSigned:
        return { kind: 'savedAt', offset: cursor.sleb() * dataStep };
      case Cfa.valueOffset:
        return { kind: 'valueAt', offset: cursor.uleb() * dataStep };
      case Cfa.valueOffsetSigned:
        return { kind: 'valueAt', offset: cursor.sleb() * dataStep };
      case Cfa.undefined:
        return { kind: 'undefined' };
      case Cfa.sameValue:
        return { kind: 'same' };
      case Cfa.register:
        return { kind: 'register', register: cursor.uleb() };
      case Cfa.expression:
        return { kind: 'savedAtExpression', expression: cursor.slice(cursor.uleb()) };
      case Cfa.valueExpression:
        return { kind: 'valueOfExpression', expression: cursor.slice(cursor.uleb()) };
      default:
        throw cursor.damaged('a frame instruction of an unknown kind');
    }
  }
}
