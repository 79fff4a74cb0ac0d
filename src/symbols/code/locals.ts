import { TargetError } from '../../hpi/errors';
import type { TargetMemory } from '../../hpi/memory';
import type { Variable } from '../debug-info';
import { At, Tag } from '../dwarf/constants';
import type { Cursor } from '../dwarf/cursor';
import { evaluateLocation, type Evaluation, type ExpressionContext } from '../dwarf/expression';
import { expressionAt, rangesOf } from '../dwarf/lists';
import { withCallers, type Routine } from '../dwarf/functions';
import { Op } from '../dwarf/operations';
import { constantOf, staticLocationOf, unavailable } from '../dwarf/variables';
import { OPTIMISED_OUT, type Location, type RegisterCell } from '../location';
import type { CType } from '../types';
import { registerFromDwarf, STACK_POINTER } from './abi';
import type { SourceFrame } from './call-stack';
import { declarationsAt, type Declaration } from './declarations';
import { judgeHome, type Home, type Verdict } from './homes';
import type { ProgramCode } from './program-code';
import { withMemory } from './unwinder';

/** A frame's arguments and then its locals. Of several with one name, only the innermost is there. */
export async function localsOf(
  code: ProgramCode,
  memory: TargetMemory,
  frame: SourceFrame,
): Promise<Variable[]> {
  return frame.routine ? withMemory(new FrameReader(code, frame, frame.routine).variables(), memory) : [];
}

class FrameReader {
  /** A location list describes a call's frame by the byte before its return address. */
  private readonly listAddress: number;

  constructor(
    private readonly code: ProgramCode,
    private readonly frame: SourceFrame,
    private readonly routine: Routine,
  ) {
    const { pc, kind } = frame.machine;
    this.listAddress = kind === 'calling' ? pc - 1 : pc;
  }

  *variables(): Evaluation<Variable[]> {
    const { code, frame } = this;
    const declarations = declarationsAt(code, this.routine, frame.machine.address);
    const found: (Home | Verdict)[] = [];
    for (const declaration of declarations)
      found.push(yield* this.guarded(this.locate(declaration), unreadable));
    const homes = found.filter((it) => 'declaration' in it);

    const byName = new Map<string, Variable>();
    for (const [index, declaration] of declarations.entries()) {
      const place = found[index];
      const judge = () =>
        'declaration' in place ? this.noteUnset(declaration, judgeHome(code, frame, place, homes)) : place;
      const type = yield* this.guarded(this.typeNow(declaration), () => declaration.type);
      byName.set(declaration.name, {
        name: declaration.name,
        type,
        ...code.dwarf.file.attempt(judge, unreadable),
      });
    }
    return [...byName.values()];
  }

  /** A verdict where the compiler says exactly where the value is now, or else its place for the whole function. */
  private *locate(declaration: Declaration): Evaluation<Home | Verdict> {
    const holder = declaration.entry.holderOf(At.location);
    const constant = holder.has(At.location) ? undefined : constantOf(declaration.entry);
    if (constant) return { location: constant };
    const expression = expressionAt(holder, At.location, this.listAddress);
    const isList = holder.has(At.location) && !holder.block(At.location);
    if (!isList && expression && isStatic(expression)) return { location: staticLocationOf(holder) };

    const registers: number[] = [];
    const location = expression
      ? yield* evaluateLocation(expression, this.context(registers))
      : OPTIMISED_OUT;
    if (isList) return { location };
    return { declaration, location, registers: expression && namesRegister(expression) ? registers : [] };
  }

  /** `used` collects the registers that the expression itself names. */
  private context(used: number[] = []): ExpressionContext {
    return {
      unit: this.routine.entry.unit,
      cfa: this.frame.machine.cfa,
      frameBase: () => this.frameBase(),
      register: (dwarfNumber) => {
        const register = registerFromDwarf(dwarfNumber);
        if (register === undefined) return undefined;
        used.push(register);
        return register === STACK_POINTER ? this.stackPointer() : this.frame.machine.registers.get(register);
      },
    };
  }

  /** TI's compiler counts from the stack pointer as it is in the function's body, even in the prologue and epilogue. */
  private stackPointer(): RegisterCell | undefined {
    const { registers, kind, cfa, flow } = this.frame.machine;
    const actual = registers.get(STACK_POINTER);
    if (!actual || kind === 'calling' || cfa === undefined || !flow || !this.routine.entry.unit.isFromTi)
      return actual;
    return { name: actual.name, read: () => Math.min(actual.read(), (cfa + flow.deepest) >>> 0) };
  }

  private *frameBase(): Evaluation<number | undefined> {
    const expression = expressionAt(withCallers(this.routine).at(-1)!.entry, At.frameBase, this.listAddress);
    const location =
      expression && (yield* evaluateLocation(expression, { ...this.context(), frameBase: undefined }));
    return location && numberIn(location);
  }

  /** A variable-length array has the length that it has in this frame. */
  private *typeNow({ type, entry }: Declaration): Evaluation<CType> {
    const array = entry.holderOf(At.type).reference(At.type);
    if (type.kind !== 'array' || array?.tag !== Tag.arrayType) return type;
    const lengths: (number | undefined)[] = [];
    for (const subrange of array.children()) {
      const bound = subrange.block(At.upperBound);
      const last = bound && numberIn(yield* evaluateLocation(bound, this.context()));
      lengths.push(last === undefined ? undefined : (last + 1) >>> 0);
    }
    return withLengths(type, lengths);
  }

  /** Until its declaration has run, a local holds whatever was in its place before. */
  private noteUnset({ entry, scope, isArgument }: Declaration, verdict: Verdict): Verdict {
    const line = this.frame.place?.line;
    const declaredAt = entry.holderOf(At.declLine).number(At.declLine);
    if (isArgument || line === undefined || declaredAt === undefined || declaredAt < line) return verdict;
    // A `for` declares its counter on a line that it comes back to.
    const isLoopCounter = declaredAt === line && scope !== this.routine.entry && this.isPastStartOf(scope);
    return isLoopCounter || verdict.location.kind === 'unavailable'
      ? verdict
      : { ...verdict, caveat: 'may not be set yet' };
  }

  /** Whether this frame's line opens the block, and the block's later lines lie before this place. */
  private isPastStartOf(block: Declaration['scope']): boolean {
    const { machine, place } = this.frame;
    const before = { start: rangesOf(block)[0].start, end: machine.address };
    const lines = this.code.dwarf.lines.rowsIn(before, block.unit).map(({ line }) => line);
    return lines[0] === place?.line && lines.some((line) => line !== lines[0]);
  }

  private *guarded<T>(evaluation: Evaluation<T>, instead: (reason: string) => T): Evaluation<T> {
    try {
      return yield* evaluation;
    } catch (error) {
      return instead(error instanceof TargetError ? error.message : this.code.dwarf.file.noteDamage(error));
    }
  }
}

function unreadable(reason: string): Verdict {
  return { location: unavailable(reason) };
}

function isStatic(expression: Cursor): boolean {
  const op = expression.done ? undefined : expression.copy().u8();
  return op === Op.addr || op === Op.addrx;
}

/** Whether the value itself is in registers, rather than at an address that one holds. */
function namesRegister(expression: Cursor): boolean {
  const op = expression.done ? 0 : expression.copy().u8();
  return op === Op.regx || (op >= Op.reg0 && op < Op.breg0);
}

/** An expression that gives a number leaves it where an address would be. */
function numberIn(location: Location): number | undefined {
  if (location.kind === 'register') return location.register.read();
  return location.kind === 'memory' ? location.address : undefined;
}

function withLengths(type: CType, [length, ...inner]: (number | undefined)[]): CType {
  if (type.kind !== 'array') return type;
  const element = inner.length > 0 ? withLengths(type.element, inner) : type.element;
  return { kind: 'array', element, length: length ?? type.length };
}
