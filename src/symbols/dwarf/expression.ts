import type { ByteRange } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';
import { inMemory, OPTIMISED_OUT, type Location, type Piece, type RegisterCell } from '../location';
import { toUnsigned, type Cursor } from './cursor';
import { BINARY, Op, UNARY } from './operations';
import type { Unit } from './unit';

/** Work that asks for memory as it goes, so that the same code serves callers that can wait and those that cannot. */
export type Evaluation<T> = Generator<ByteRange, T, Uint8Array>;

/** What an expression may refer to. Whatever is absent or undefined makes its result "optimised out". */
export interface ExpressionContext {
  unit?: Unit;
  register?(dwarfNumber: number): RegisterCell | undefined;
  frameBase?(): Evaluation<number | undefined>;
  /** The canonical frame address: the stack pointer as the function was entered. */
  cfa?: number;
  /** What the stack holds at the start. */
  initial?: number;
}

/** An expression can branch backwards, so a damaged one could run for ever. */
const MAX_STEPS = 10_000;

/** Ends the evaluation of one piece, whose value is not to be had. */
class Unavailable extends Error {
  constructor(readonly location = OPTIMISED_OUT) {
    super();
  }
}

/** Finds where the value that an expression describes lives. Throws a DwarfError if it is damaged. */
export function* evaluateLocation(expression: Cursor, context: ExpressionContext): Evaluation<Location> {
  try {
    return yield* new Machine(expression, context).run();
  } catch (error) {
    if (error instanceof Unavailable) return error.location;
    throw error;
  }
}

/** The result of an evaluation that has no memory to read. */
export function withoutMemory<T>(evaluation: Evaluation<T>): T {
  let step = evaluation.next();
  while (!step.done) step = evaluation.next(new Uint8Array());
  return step.value;
}

class Machine {
  private readonly cursor: Cursor;
  /** Undefined stands for a number that is lost, so that the other pieces of a value can still be found. */
  private readonly stack: (number | undefined)[] = [];
  private readonly pieces: Piece[] = [];
  /** Set by the operations that say that the value is not in memory. */
  private place?: Location;

  constructor(
    private readonly expression: Cursor,
    private readonly context: ExpressionContext,
  ) {
    this.cursor = expression.copy();
    if (context.initial !== undefined) this.push(context.initial);
  }

  *run(): Evaluation<Location> {
    for (let steps = 0; !this.cursor.done; steps++) {
      if (steps === MAX_STEPS) throw this.cursor.damaged('an expression with no end');
      const op = this.cursor.u8();
      if (op === Op.deref) this.push(yield* this.load(4));
      else if (op === Op.derefSize) this.push(yield* this.load(this.cursor.u8()));
      else if (op === Op.fbreg) this.pushOffset(this.context.frameBase && (yield* this.context.frameBase()));
      else if (!this.pushValue(op) && !this.calculate(op) && !this.describePlace(op)) this.control(op);
    }
    if (this.pieces.length === 0) return this.takePlace();
    const isLost = this.pieces.every(({ location }) => location.kind === 'unavailable');
    return isLost ? OPTIMISED_OUT : { kind: 'pieces', pieces: this.pieces };
  }

  private pushValue(op: number): boolean {
    const { cursor, context } = this;
    if (isAmong32(op, Op.lit0)) this.push(op - Op.lit0);
    else if (isAmong32(op, Op.breg0)) this.pushOffset(context.register?.(op - Op.breg0)?.read());
    else if (op === Op.bregx) this.pushOffset(this.register(cursor.uleb())?.read());
    else if (op === Op.addr) this.push(cursor.unsigned(4));
    else if (op === Op.addrx || op === Op.constx) this.push(this.indexedAddress(cursor.uleb()));
    else if (op === Op.constu || op === Op.consts) this.pushWide(cursor.bigLeb(op === Op.consts));
    else if (op === Op.callFrameCfa) this.push(context.cfa);
    else if (op >= Op.const1u && op <= Op.const8s) {
      const size = 1 << ((op - Op.const1u) >> 1);
      const bits = cursor.big(size);
      this.pushWide(op & 1 ? BigInt.asIntN(8 * size, bits) : bits);
    } else return false;
    return true;
  }

  private calculate(op: number): boolean {
    const unary = UNARY.get(op);
    const binary = BINARY.get(op);
    if (unary) {
      const value = this.pop();
      this.push(value === undefined ? undefined : unary(value));
    } else if (binary) {
      const [b, a] = [this.pop(), this.pop()];
      const result = a === undefined || b === undefined ? NaN : binary(a, b);
      this.push(Number.isFinite(result) ? result : undefined);
    } else if (op === Op.plusUconst) {
      const [addend, value] = [this.cursor.uleb(), this.pop()];
      this.push(value === undefined ? undefined : value + addend);
    } else return false;
    return true;
  }

  private describePlace(op: number): boolean {
    const { cursor } = this;
    if (isAmong32(op, Op.reg0) || op === Op.regx) {
      const register = this.register(op === Op.regx ? cursor.uleb() : op - Op.reg0);
      this.place = register ? { kind: 'register', register } : OPTIMISED_OUT;
    } else if (op === Op.stackValue) {
      const value = this.pop();
      this.place = value === undefined ? OPTIMISED_OUT : { kind: 'constant', value: BigInt(value) };
    } else if (op === Op.implicitValue) this.place = { kind: 'constant', value: cursor.bytes(cursor.uleb()) };
    else if (op === Op.piece) this.pieces.push({ size: cursor.uleb(), location: this.takePlace() });
    else return false;
    return true;
  }

  private control(op: number): void {
    switch (op) {
      case Op.dup:
      case Op.over:
        return this.push(this.peek(op === Op.dup ? 0 : 1));
      case Op.pick:
        return this.push(this.peek(this.cursor.u8()));
      case Op.drop:
        return void this.pop();
      case Op.swap:
      case Op.rot: {
        const below = op === Op.swap ? 1 : 2;
        this.peek(below);
        const top = this.pop();
        return void this.stack.splice(-below, 0, top);
      }
      case Op.skip:
      case Op.bra:
        return this.branch(this.cursor.signed(2), op === Op.skip ? 1 : this.pop());
      case Op.nop:
      case Op.gnuUninit:
        return;
      default:
        // What is left describes values that are stored nowhere, such as what a register held on entry.
        throw new Unavailable();
    }
  }

  private branch(distance: number, condition: number | undefined): void {
    if (condition === undefined) throw new Unavailable();
    if (condition === 0) return;
    this.cursor.offset += distance;
    if (this.cursor.offset < this.expression.offset)
      throw this.expression.damaged('a branch out of an expression');
  }

  private *load(size: number): Evaluation<number | undefined> {
    const signedAddress = this.pop();
    if (signedAddress === undefined) return undefined;
    if (size < 1 || size > 4) throw this.cursor.damaged(`a load of ${size} bytes`);
    const address = signedAddress >>> 0;
    const bytes = yield { address, size };
    if (bytes.length === size) return Number(toUnsigned(bytes, this.cursor.section.endian));
    throw new Unavailable({
      kind: 'unavailable',
      reason: `its place depends on ${hex(address)}, which cannot be read`,
    });
  }

  private takePlace(): Location {
    const { place } = this;
    this.place = undefined;
    if (place) return place;
    const address = this.stack.pop();
    return address === undefined ? OPTIMISED_OUT : inMemory(address >>> 0);
  }

  private register(dwarfNumber: number): RegisterCell | undefined {
    return this.context.register?.(dwarfNumber);
  }

  private indexedAddress(index: number): number | undefined {
    return this.context.unit?.indexedAddress(index);
  }

  private push(value: number | undefined): void {
    this.stack.push(value === undefined ? undefined : value | 0);
  }

  private pushWide(value: bigint): void {
    this.push(Number(BigInt.asIntN(32, value)));
  }

  private pushOffset(base: number | undefined): void {
    const offset = this.cursor.sleb();
    this.push(base === undefined ? undefined : base + offset);
  }

  private peek(depth: number): number | undefined {
    if (depth >= this.stack.length) throw this.cursor.damaged('an expression that takes from an empty stack');
    return this.stack.at(-1 - depth);
  }

  private pop(): number | undefined {
    this.peek(0);
    return this.stack.pop();
  }
}

/** Literals and the first registers have an operation each, in runs of 32. */
function isAmong32(op: number, first: number): boolean {
  return op >= first && op < first + 32;
}
