import { writeRun, type Bus } from '../../hpi/bus';
import { hpiaFor, type Device } from '../../hpi/device';
import { TargetError } from '../../hpi/errors';
import type { ByteRange } from '../../hpi/memory';
import { MemoryMap } from '../../hpi/memory-map';
import { MODE_BITS } from '../../hpi/registers';
import { HostDriver } from '../host-driver';
import { checkControlLines, describeHpic } from './control-lines';
import { checkLineOrder, checkStuckLines } from './data-lines';
import { findHpiarSelect, waitsForHrdy } from './port-checks';
import { Fault, Probe, type Diagnosis } from './probe';
import { Scratch } from './scratch';

export interface Examination {
  bus: Bus;
  map: MemoryMap;
  handshake: 'pin' | 'poll';
  scratch: ByteRange;
  report(diagnosis: Diagnosis): void;
  /** Ends the examination between two checks, when the scratch range is as it was. */
  signal?: AbortSignal;
}

type Outcome = string | Omit<Diagnosis, 'check'>;

/** Checks a new board. Each check trusts only what the earlier ones have proved, so the first fault ends them. */
export class Doctor {
  private readonly probe: Probe;
  /** As the checks find it to be. */
  private device: Device;
  private polls: boolean;
  private hpic = 0;
  private changedMode = false;

  constructor(private readonly examination: Examination) {
    this.probe = new Probe(examination.bus);
    this.device = examination.map.device;
    this.polls = examination.handshake === 'poll';
  }

  /** Resolves to whether every check was made. */
  async examine(): Promise<boolean> {
    const { probe } = this;
    const { bus, map } = this.examination;
    const finished = await this.runChecks({
      Port: async () => describeHpic((this.hpic = await probe.read('hpic')), bus.width),
      'Control lines': () => checkControlLines(probe, map, this.hpic),
      'Data lines': () => checkStuckLines(probe),
      'Line order': () => this.checkOrder(),
      'HPIA unit': async () => this.settle('hpiaUnit', `HPIA counts ${this.device.hpiaUnit}s`),
      HPIARWSEL: () => this.checkSelect(),
      HRDY: () => this.checkHrdy(),
      Memory: () => this.scratch().checkMemory(),
      Throughput: () => this.scratch().measureThroughput(),
    });
    if (this.changedMode) {
      const runs = [writeRun('hpic', this.hpic & MODE_BITS)];
      await bus.transfer({ runs, handshake: 'pin', by: 'debugger' });
    }
    return finished;
  }

  private async runChecks(checks: Record<string, () => Promise<Outcome>>): Promise<boolean> {
    const { examination } = this;
    for (const [check, run] of Object.entries(checks)) {
      if (examination.signal?.aborted) return false;
      try {
        const outcome = await run();
        examination.report({
          check,
          ...(typeof outcome === 'string' ? { verdict: 'ok', text: outcome } : outcome),
        });
      } catch (error) {
        if (!(error instanceof TargetError)) throw error;
        examination.report({ check, verdict: 'problem', text: error.message });
        return false;
      }
    }
    return true;
  }

  private get scratchHpia(): number {
    return hpiaFor(this.device, this.examination.scratch.address);
  }

  private async checkOrder(): Promise<Outcome> {
    const hpiaUnit = await checkLineOrder(this.probe);
    this.device = { ...this.device, hpiaUnit };
    if (hpiaUnit === 'word' || this.probe.bus.width === 16) return 'No two data lines are swapped.';
    return { verdict: 'note', text: 'HD2 to HD31 are in order. A byte address cannot tell HD0 from HD1.' };
  }

  private async checkSelect(): Promise<Outcome> {
    this.changedMode = true;
    await this.probe.send(writeRun('hpic', 0));
    const hpiarSelect = await findHpiarSelect(this.probe, this.scratchHpia);
    this.device = { ...this.device, hpiarSelect };
    return this.settle('hpiarSelect', `HPIARWSEL = ${hpiarSelect} selects HPIAR`);
  }

  private settle(name: 'hpiaUnit' | 'hpiarSelect', fact: string): Outcome {
    const value = this.device[name];
    if (value === this.examination.map.device[name]) return `${fact}, as the settings assume.`;
    const fix = `Add "model": {"${name}": ${JSON.stringify(value)}} to launch.json, or --model ${name}=${value} to a command.`;
    return { verdict: 'problem', text: `${fact}, and the settings assume otherwise. ${fix}` };
  }

  private async checkHrdy(): Promise<Outcome> {
    if (await waitsForHrdy(this.probe, this.scratchHpia)) return 'A read that has to wait gets its word.';
    const ignored = 'The host ignores HRDY: a read that has to wait ends without its word.';
    const fix = "Wire HRDY to the host's wait input (0 is ready), or lengthen the strobes";
    if (!this.device.hrdyBit) throw new Fault(`${ignored} ${fix}.`);
    if (this.polls) return { verdict: 'note', text: `${ignored} The settings poll the HRDY bit instead.` };
    this.polls = true;
    return {
      verdict: 'problem',
      text: `${ignored} ${fix}, or set "handshake" to "poll", as the next checks do.`,
    };
  }

  private scratch(): Scratch {
    const { bus, scratch } = this.examination;
    const map = new MemoryMap({ ...this.device, regions: this.examination.map.regions });
    // Words go back as they came, so the DSP's byte order does not matter.
    const driver = new HostDriver({ bus, map, endian: 'little', by: 'debugger' });
    driver.port.handshake = this.polls ? 'poll' : 'pin';
    return new Scratch(driver, scratch);
  }
}
