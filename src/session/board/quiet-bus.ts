import { HeldError, PortMode } from '../../host/host-port';
import { countCycles, readRun, writeRun, type Batch, type BatchResult, type Run } from '../../hpi/bus';
import { TargetError } from '../../hpi/errors';
import { ForwardingBus } from '../../hpi/forwarding-bus';
import { DUALHPIA, FETCH, HPIARWSEL, HWOB, MODE_BITS } from '../../hpi/registers';
import type { Turns } from '../../hpi/turns';
import type { ModelledBus } from './modelled-bus';

const FLUSH_NOTE =
  "A board has one port. The debugger saves and restores HPIC and HPIA around each look at memory, but looking flushes the port's FIFOs.";

export interface QuietBusParts {
  board: ModelledBus;
  /** Keeps other batches from coming between a save and its restore. */
  turns: Turns;
  /** The mode that the port is in for everybody else. */
  sharedMode: PortMode;
  /** Runs ahead of each batch, outside its turn. */
  prepare(): Promise<void>;
  note(text: string): void;
}

/** Lets the debugger use a board's one port as if it had its own: it leaves HPIC and HPIA as it found them. */
export class QuietBus extends ForwardingBus {
  /** The mode that the port is in during this Bus's batches. */
  readonly mode = new PortMode();

  constructor(private readonly parts: QuietBusParts) {
    super(parts.board);
  }

  override async transfer(batch: Batch): Promise<BatchResult> {
    await this.parts.prepare();
    const onlyReadsHpic = batch.runs.every(({ access, write }) => access === 'hpic' && !write);
    return this.parts.turns.take(() => (onlyReadsHpic ? super.transfer(batch) : this.borrowPort(batch)));
  }

  /** Reads HPIC and HPIA, which disturbs nothing (H-40). The model learns both as they go by. */
  async readRegisters(): Promise<number> {
    await this.parts.prepare();
    return this.parts.turns.take(async () => (await this.lookAtPort()).hpic);
  }

  private async borrowPort(batch: Batch): Promise<BatchResult> {
    const { board, sharedMode } = this.parts;
    if (board.model.midCycle) {
      throw new TargetError(
        'The flow has sent the first halfword of a cycle. On a board, memory is out of reach until it has sent the second.',
      );
    }
    this.parts.note(FLUSH_NOTE);
    const refetches = board.flowPrefetches;
    const restoreAddresses = await this.saveAddresses(batch);
    const { bits } = sharedMode;
    const switches = bits !== this.mode.bits || restoreAddresses.length > 1;
    const enter = switches ? [writeRun('hpic', this.mode.bits)] : [];
    // A flow that polls the HRDY bit counts on the prefetch that it started (H-52).
    const leave = switches || refetches ? [writeRun('hpic', bits | (refetches ? FETCH : 0))] : [];
    const restore = [...restoreAddresses, ...leave];

    const runs = [...enter, ...batch.runs, ...restore];
    const { completed, held } = await super.transfer({ ...batch, runs });
    if (held) await super.transfer({ ...batch, runs: restore });
    board.flowPrefetches = refetches;
    const own = Math.min(Math.max(completed - enter.length, 0), countCycles(batch.runs));
    return { completed: own, held };
  }

  /** Returns the cycles that put both address registers back, starting from this Bus's mode. */
  private async saveAddresses(batch: Batch): Promise<Run[]> {
    const { hpic, hpia } = await this.lookAtPort();
    const writeAddress = (value: number) => ({ ...writeRun('hpia', value), lowHalfFirst: this.lowHalfFirst });
    if (!(hpic & DUALHPIA) && !this.parts.board.model.addressesDiffer) return [writeAddress(hpia)];

    // Each level of HPIARWSEL gets back what it gave, so its polarity is moot (N-2).
    const aims = [0, HPIARWSEL].map((level) => writeRun('hpic', this.mode.bits | DUALHPIA | level));
    const reads = aims.map(() => ({ ...readRun('hpia'), lowHalfFirst: this.lowHalfFirst }));
    const runs = [...aims.flatMap((aim, i) => [aim, reads[i]]), writeRun('hpic', hpic & MODE_BITS)];
    await this.send({ ...batch, runs });
    return aims.flatMap((aim, i) => [aim, writeAddress(reads[i].data[0])]);
  }

  private get lowHalfFirst(): boolean {
    return (this.mode.bits & HWOB) !== 0;
  }

  private async lookAtPort(): Promise<{ hpic: number; hpia: number }> {
    const { board, sharedMode } = this.parts;
    const lowHalfFirst = (sharedMode.bits & HWOB) !== 0;
    const hpic: Run = { ...readRun('hpic'), half: board.model.midCycle ? 'first' : undefined };
    const hpia: Run = { ...readRun('hpia'), lowHalfFirst };
    await this.send({ runs: board.model.midCycle ? [hpic] : [hpic, hpia], handshake: 'pin', by: 'debugger' });

    sharedMode.bits = hpic.data[0] & MODE_BITS;
    const [address] = hpia.data;
    const swapped = this.width === 16 && lowHalfFirst !== ((sharedMode.bits & HWOB) !== 0);
    return { hpic: hpic.data[0], hpia: swapped ? ((address << 16) | (address >>> 16)) >>> 0 : address };
  }

  private async send(batch: Batch): Promise<void> {
    const { held } = await super.transfer(batch);
    if (held) throw new HeldError(held);
  }
}
