import { BRANCH, UNTAKEN_BRANCH } from '../registers';

/** A result on its way to a register. With a delay of 0 it lands at the end of this cycle. */
export interface PendingWrite {
  delay: number;
  register: number;
  value: number;
}

/** More than the longest delay, and a power of two. */
const SLOTS = 8;

const isBranch = (register: number) => register === BRANCH || register === UNTAKEN_BRANCH;

/** The results that are in their delay slots. A branch is a write to BRANCH. */
export class Pipeline {
  /** For each coming cycle, registers and values in turn. The arrays are reused, so each has its own length. */
  private readonly slots = Array.from({ length: SLOTS }, () => ({ items: [] as number[], length: 0 }));
  private now = 0;
  private writes = 0;
  private branches = 0;

  get isEmpty(): boolean {
    return this.writes === 0;
  }

  /** Taken or not: the delay slots of either hold off interrupts. */
  get hasBranch(): boolean {
    return this.branches > 0;
  }

  schedule(delay: number, register: number, value: number): void {
    const slot = this.slots[(this.now + delay) % SLOTS];
    slot.items[slot.length++] = register;
    slot.items[slot.length++] = value | 0;
    this.writes++;
    if (isBranch(register)) this.branches++;
  }

  /** Ends a cycle. */
  advance(destination: { land(register: number, value: number): void }): void {
    const slot = this.slots[this.now];
    this.now = (this.now + 1) % SLOTS;
    for (let index = 0; index < slot.length; index += 2) {
      this.writes--;
      if (isBranch(slot.items[index])) this.branches--;
      destination.land(slot.items[index], slot.items[index + 1]);
    }
    slot.length = 0;
  }

  /** In the order in which they will land. */
  pending(): PendingWrite[] {
    const pending: PendingWrite[] = [];
    for (let delay = 0; pending.length < this.writes; delay++) {
      const { items, length } = this.slots[(this.now + delay) % SLOTS];
      for (let index = 0; index < length; index += 2) {
        pending.push({ delay, register: items[index], value: items[index + 1] });
      }
    }
    return pending;
  }

  clear(): void {
    if (this.isEmpty) return;
    for (const slot of this.slots) slot.length = 0;
    this.writes = this.branches = 0;
  }

  /** Drops the writes to one register. */
  cancel(register: number): void {
    const others = this.pending().filter((write) => write.register !== register);
    this.clear();
    for (const write of others) this.schedule(write.delay, write.register, write.value);
  }
}
