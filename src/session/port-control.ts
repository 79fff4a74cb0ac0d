import type { HoldCause } from '../hpi/bus';
import { InputError, TargetError } from '../hpi/errors';
import { FREE, HPIC_FIELDS, HPIRST, PWREMU_FIELDS, SOFT, type BitAccess } from '../hpi/registers';
import type { SessionState, SetBitArguments } from '../hpi/requests';
import type { Session } from './session';

/** The port's registers, as the user reads and changes them. */
export class PortControl {
  /** Set while HRDY holds a cycle of the flow. */
  held?: HoldCause;

  constructor(private readonly session: Session) {}

  async state(): Promise<SessionState> {
    const { target, settings, totals, endian } = this.session;
    const port = await target.portState();
    return {
      ...port,
      readFifo: port.readWords.length,
      writeFifo: port.writeWords.length,
      ...totals,
      device: settings.device.name,
      hpiaUnit: settings.device.hpiaUnit,
      width: target.bus.width,
      endian,
      target: settings.target?.replace(/\?.*/, ''),
      cpu: target.control.state,
      held: this.held,
    };
  }

  /** A bit that is left out keeps its value. */
  async setEmulation({ free, soft }: { free?: boolean; soft?: boolean }): Promise<void> {
    const complete = free !== undefined && soft !== undefined;
    const { target } = this.session;
    const current = complete
      ? 0
      : await (target.control.readPwremu?.() ?? target.emulator!.readRegister('pwremu'));
    const bit = (value: boolean | undefined, mask: number) => ((value ?? current & mask) ? mask : 0);
    await this.writeFromCpu('pwremu', bit(free, FREE) | bit(soft, SOFT));
  }

  async setBit({ register, name, side, value }: SetBitArguments): Promise<void> {
    const field = (register === 'hpic' ? HPIC_FIELDS : PWREMU_FIELDS).find((bit) => bit.name === name);
    if (!field) throw new InputError(`${register.toUpperCase()} has no bit named "${name}".`);
    const chosen = (side ? [side] : (['host', 'cpu'] as const)).find((one) => canGive(field[one], value));
    if (!chosen) {
      const who = side ? `The ${side === 'host' ? 'host' : 'DSP'} cannot` : 'Neither side can';
      throw new InputError(`${who} ${value ? 'set' : 'clear'} ${name}. ${field.meaning}`);
    }

    const { port } = this.session.driver;
    if (register === 'pwremu') {
      await this.setEmulation(field.mask === FREE ? { free: value } : { soft: value });
    } else if (chosen === 'host') {
      await (field.host === 'stores' ? port.setModeBit(field.mask, value) : port.command(field.mask));
    } else if (field.mask === HPIRST) {
      await this.writeFromCpu('hpic', value ? HPIRST : 0);
    } else {
      // Every CPU write reloads HPIRST (H-19).
      const { hpic } = await this.session.target.portState();
      await this.writeFromCpu('hpic', field.mask | ((hpic ?? 0) & HPIRST));
    }
  }

  /** Pulses HPIRST, which empties both FIFOs and keeps the registers (H-67). */
  async softwareReset(): Promise<void> {
    if (!this.session.target.emulator) {
      throw new TargetError(
        'On a board, setting HPIRST would shut the port through which it has to be cleared again.',
      );
    }
    await this.writeFromCpu('hpic', HPIRST);
    await this.writeFromCpu('hpic', 0);
  }

  private async writeFromCpu(register: 'hpic' | 'pwremu', value: number): Promise<void> {
    await this.session.target.control.writePortRegister(register, value);
    this.session.events.emit('accessChanged');
    this.session.events.emit('portChanged');
  }
}

function canGive(access: BitAccess, value: boolean): boolean {
  return access === 'stores' || (value ? access === 'sets' || access === 'command' : access === 'clears');
}
