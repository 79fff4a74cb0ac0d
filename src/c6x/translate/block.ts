import { CSR_SAT } from '../core/control';
import { BRANCH, Control, FIRST_CONTROL, SATURATION, UNTAKEN_BRANCH } from '../registers';

/** What is known, when translating, of a result in its delay slots. */
export interface Expected {
  delay: number;
  register: number;
  /** It may not happen at all. */
  conditional: boolean;
  /** The target of a branch that is not through a register. */
  target?: number;
}

/** `value` and `guard` are variables or constants of the generated code. A guard is 0 or 1. */
export interface Write extends Omit<Expected, 'conditional'> {
  value: string;
  guard: string | undefined;
}

/** A write to any other control register has effects that generated code does not know. */
export function canLand(register: number): boolean {
  return (
    register < FIRST_CONTROL ||
    [BRANCH, UNTAKEN_BRANCH, SATURATION, Control.ILC, Control.RILC].includes(register)
  );
}

/** Between blocks, the nth write in flight has its value in slot 2n and its guard in the next. */
export const slot = (index: number) => `s${index}`;

/** Tells apart the pipelines that need different code. */
export function pipelineKey(expected: readonly Expected[]): string {
  let key = '';
  for (const { delay, register, conditional, target } of expected) {
    key += ` ${delay}:${register}${conditional ? '?' : ''}${target === undefined ? '' : `=${target}`}`;
  }
  return key;
}

/**
 * JavaScript for a run of cycles. Delay slots are worked out here, once: a result waits in a variable, and the
 * assignment to its register is written where it lands.
 */
export class Block {
  readonly lines: string[] = [];
  cycles = 0;
  /** The address of the last packet written. */
  lastPacket: number | undefined;
  private writes: Write[];
  private variables = 0;

  constructor(expected: readonly Expected[]) {
    this.writes = expected.map(({ delay, register, conditional, target }, index) => ({
      delay,
      register,
      target,
      value: target === undefined ? this.constant(slot(2 * index)) : String(target | 0),
      guard: conditional ? this.constant(slot(2 * index + 1)) : undefined,
    }));
  }

  get expected(): Expected[] {
    return this.writes.map(({ delay, register, guard, target }) => ({
      delay,
      register,
      conditional: guard !== undefined,
      target,
    }));
  }

  /** A copy with no lines yet, for code that goes inside an `if` here and never comes back. */
  fork(): Block {
    return Object.assign(new Block([]), this, { lines: [], writes: [...this.writes] });
  }

  add(line: string, guard?: string): void {
    this.lines.push(guard ? `if (${guard}) { ${line} }` : line);
  }

  /** Works an expression out now, if the guard allows, and returns the name of its value. */
  constant(expression: string, guard?: string): string {
    const name = `t${this.variables++}`;
    this.add(`const ${name} = ${guard ? `${guard} ? ${expression} : 0` : expression};`);
    return name;
  }

  schedule(write: Write): void {
    this.writes.splice(this.writes.findLastIndex(({ delay }) => delay <= write.delay) + 1, 0, write);
  }

  /** Lands this cycle's results, and returns the branches that arrive, the one that wins first. */
  endCycle(): Write[] {
    const landing = this.writes.filter(({ delay }) => delay === 0);
    this.writes = this.writes.slice(landing.length).map((write) => ({ ...write, delay: write.delay - 1 }));
    this.cycles++;
    for (const { register, value, guard } of landing) {
      if (register === SATURATION)
        this.add(`r${Control.CSR} |= ${CSR_SAT}; r${Control.SSR} |= ${value};`, guard);
      else if (register !== BRANCH) this.add(`r${register} = ${value};`, guard);
    }
    return landing.filter(({ register }) => register === BRANCH).reverse();
  }

  /** The statements that put the writes in flight into their slots. */
  handOver(): string {
    return this.writes
      .flatMap(({ value, guard, target }, index) => [
        target === undefined ? `${slot(2 * index)} = ${value}; ` : '',
        guard ? `${slot(2 * index + 1)} = ${guard}; ` : '',
      ])
      .join('');
  }
}
