import { Clock } from '../../engine/clock';
import { EngineBus } from '../../engine/engine-bus';
import { Memory } from '../../engine/memory';
import { Mistakes } from '../../engine/mistakes';
import { Port } from '../../engine/port';
import { Reach } from '../../engine/reach';
import type { Origin, Run, Width } from '../../hpi/bus';
import type { CycleListener } from '../../hpi/cycle';
import type { Finding, FindingCode } from '../../hpi/findings';
import { MemoryMap } from '../../hpi/memory-map';
import type { PortState } from '../../hpi/port-state';
import { DUALHPIA, HPIARWSEL, HWOB, MODE_BITS } from '../../hpi/registers';

/** A round trip over any link is long enough for the port to finish what it was doing. */
const SETTLING_NS = 1_000_000;

/** The mistakes that show in the cycles alone. The others depend on memory, the CPU or timing. */
const ADDRESS_FINDINGS: readonly FindingCode[] = ['address-unit', 'unmapped', 'data-before-address'];
const ORDER_FINDING: FindingCode = 'halfword-order';

/** What a board's memory holds is not for the model to guess. */
class NoMemory extends Memory {
  override writeWord(): void {}
  override writeWords(): void {}
}

/** A model of a board's port, fed the same cycles. It estimates the FIFOs, and each cycle's address and time. */
export class PortModel {
  /** An HPI16 cycle has had its first strobe and not its second. */
  midCycle = false;
  /** The model has no CPU, but can tell that the board's has not had its boot DSPINT. */
  awaitsBoot = false;

  private readonly clock = new Clock();
  private readonly port: Port;
  private readonly bus: EngineBus;
  private readonly mistakes: Mistakes;
  /** Those of the cycle that is being fed. */
  private readonly findings = new Map<FindingCode, Finding>();
  private known = { hpiar: false, hpiaw: false };
  private lastCycleEnd = 0;

  constructor(
    map: MemoryMap,
    width: Width,
    private readonly onCycles: CycleListener,
    private readonly onFinding: (finding: Finding) => void,
  ) {
    const { clock } = this;
    // The model must take every cycle that the board took.
    const device = { ...map.device, hpiBoot: true, unmappedHangs: false, memoryNeedsSetUp: false };
    const reach = new Reach(new NoMemory(new MemoryMap({ ...device, regions: map.regions }), 'little'));
    const port = (this.port = new Port(device, clock, reach));
    port.onDspint = () => (this.awaitsBoot = false);
    const mistakes = (this.mistakes = new Mistakes(port, reach, (finding) => {
      if (!this.findings.has(finding.code)) this.findings.set(finding.code, finding);
    }));
    this.bus = new EngineBus({ clock, port, reach, mistakes, width, reset: () => undefined });
    this.forget();
  }

  get prefetching(): boolean {
    return this.port.dma.prefetching;
  }

  /** HPIAR and HPIAW can stay apart after the host has left dual mode. */
  get addressesDiffer(): boolean {
    return this.known.hpiar && this.known.hpiaw && this.port.hpiar !== this.port.hpiaw;
  }

  estimate(): Pick<PortState, 'hpiar' | 'hpiaw' | 'readWords' | 'writeWords' | 'dma'> {
    const { dma, hpiar, hpiaw } = this.port;
    return {
      hpiar: this.known.hpiar ? hpiar : null,
      hpiaw: this.known.hpiaw ? hpiaw : null,
      readWords: dma.readFifo.map(({ address }) => ({ address, value: null })),
      writeWords: dma.writeFifo.map((word) => ({ ...word })),
      dma: dma.activity,
    };
  }

  reset(): void {
    this.forget();
    this.mistakes.hardwareReset();
    this.known = { hpiar: true, hpiaw: true };
    this.awaitsBoot = true;
  }

  /** Anything may have happened to the board. */
  forget(): void {
    this.port.hardwareReset();
    this.mistakes.hpiaWrite();
    this.known = { hpiar: false, hpiaw: false };
    this.midCycle = this.awaitsBoot = false;
  }

  /** Takes cycles that the board carried out from `time` on, with the words that it read. */
  feed(runs: readonly Run[], by: Origin, time: number): void {
    const shift = Math.max(time, this.lastCycleEnd) - this.clock.now;
    for (const run of runs) {
      this.learnFrom(run);
      const addressKnown = this.known[run.write ? 'hpiaw' : 'hpiar'];
      let done = 0;
      this.bus.onCycles = (record) => {
        if (by === 'flow') this.tellFindings(addressKnown);
        this.findings.clear();
        const data = run.data.subarray(done, (done += record.data.length));
        const address = addressKnown ? record.address : undefined;
        this.onCycles({ ...record, data, address, time: record.time + shift });
      };
      const copy = run.write ? run : { ...run, data: new Uint32Array(run.data.length) };
      this.bus.transferNow({ runs: [copy], handshake: 'pin', by });
    }
    this.lastCycleEnd = this.clock.now + shift;
    this.clock.advanceTo(this.clock.now + SETTLING_NS);
  }

  private tellFindings(addressKnown: boolean): void {
    for (const [code, finding] of this.findings) {
      if (code === ORDER_FINDING || (addressKnown && ADDRESS_FINDINGS.includes(code)))
        this.onFinding(finding);
    }
  }

  private learnFrom({ access, write, half, lowHalfFirst = false, data }: Run): void {
    const { port, known } = this;
    const value = data[data.length - 1];
    if (access === 'hpic' && !write) return port.completeWrite('hpic', value & MODE_BITS);
    this.midCycle = half === 'first';
    if (access !== 'hpia') return;

    const single = !port.isSet(DUALHPIA);
    const aimed = single || Number(port.isSet(HPIARWSEL)) === port.device.hpiarSelect ? 'hpiar' : 'hpiaw';
    if (write) {
      known[aimed] = true;
      known.hpiaw ||= single;
    } else if (!half && (this.bus.width === 32 || lowHalfFirst === port.isSet(HWOB))) {
      if (single && !this.addressesDiffer) [port.hpiaw, known.hpiaw] = [value, true];
      [port[aimed], known[aimed]] = [value, true];
    }
  }
}
