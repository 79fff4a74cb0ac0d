import { EventEmitter } from 'node:events';
import { HostDriver } from '../../host/host-driver';
import { HeldError } from '../../host/host-port';
import type { Bus } from '../../hpi/bus';
import { InputError, UserError } from '../../hpi/errors';
import type { PortState } from '../../hpi/port-state';
import { Turns } from '../../hpi/turns';
import { parseAddress } from '../../link/address';
import type { LinkBus } from '../../link/link-bus';
import type { Program } from '../program';
import type { Settings } from '../settings';
import type { Target, TargetContext } from '../target';
import { Connection } from './connection';
import { ModelledBus } from './modelled-bus';
import { MonitorControl } from './monitor-control';
import { PortModel } from './port-model';
import { QuietBus } from './quiet-bus';
import { SharedBus } from './shared-bus';

export interface BoardEvents {
  lost: [Error];
  back: [];
}

/** A DSP at the other end of a link. */
export class Board implements Target {
  readonly events = new EventEmitter<BoardEvents>();
  readonly bus: Bus;
  readonly control: MonitorControl;
  readonly quietWay: Target['quietWay'];

  private readonly model: PortModel;
  private readonly quiet: QuietBus;

  private constructor(
    private readonly connection: Connection,
    context: TargetContext,
  ) {
    const { map, endian, settings } = context;
    const model = (this.model = new PortModel(map, connection.width, context.onCycles, (finding) =>
      context.onFinding?.(finding),
    ));
    const board = new ModelledBus(context.counted(connection), model);
    const turns = new Turns();
    const revive = () => connection.revive();
    const note = (text: string) => context.note(text);
    const quiet = (this.quiet = new QuietBus({
      board,
      turns,
      sharedMode: context.mode,
      prepare: revive,
      note,
    }));
    this.quietWay = { bus: quiet, mode: quiet.mode };

    const driver = new HostDriver({ ...this.quietWay, map, endian, by: 'debugger' });
    driver.port.handshake = settings.handshake;
    const control = (this.control = new MonitorControl(driver, model));
    this.bus = new SharedBus(board, { alone: (work) => control.turns.take(() => turns.take(work)), revive });

    board.onReset = () => control.forget();
    connection.onBack = () => this.events.emit('back');
    connection.onLost = (error) => {
      model.forget();
      control.forget();
      this.events.emit('lost', error);
    };
  }

  static async open(url: string, context: TargetContext): Promise<Board> {
    const connection = await Connection.open(parseAddress(url));
    try {
      const { settings } = context;
      checkWidth(connection.link, settings);
      if (!connection.link.has('hrdy') && settings.handshake === 'pin') {
        context.note(
          `The bridge at ${connection.link.name} cannot see the HRDY pin. Unless its cycles are slow, set "handshake" to "poll".`,
        );
      }
      const board = new Board(connection, context);
      // With no reset to come, the port is in whichever mode it was left.
      if (settings.attach) await board.quiet.readRegisters();
      else if (settings.flow) await board.portState();
      return board;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  async portState(): Promise<PortState> {
    const hpic = await this.quiet.readRegisters().catch((error: unknown) => {
      if (error instanceof HeldError) return null;
      throw error;
    });
    return {
      ...this.model.estimate(),
      ...(hpic === null && { hpiar: null, hpiaw: null }),
      hpic,
      pwremu: this.control.pwremu,
      suspended: false,
      dmaHalted: false,
      estimated: true,
      time: this.bus.now(),
    };
  }

  useProgram(program: Program): void {
    this.control.useProgram(program);
  }

  /** Opens the link again if it is lost. Any look at the board does so too. */
  reconnect(): Promise<void> {
    return this.connection.revive();
  }

  async close(): Promise<void> {
    try {
      await this.control.resume();
    } catch (error) {
      // The session ends whether or not the board can still be reached.
      if (!(error instanceof UserError)) throw error;
    } finally {
      await this.connection.close();
    }
  }
}

/** The wiring decides the width. A setting can only disagree with it. */
export function checkWidth({ name, width }: LinkBus, settings: Settings): void {
  const { device, raw } = settings;
  if (!device.widths.includes(width)) {
    throw new InputError(`The bridge at ${name} drives HPI${width}, which the ${device.name} does not have.`);
  }
  if ((raw.width ?? null) !== null && settings.width !== width) {
    throw new InputError(`The bridge at ${name} drives HPI${width}, and "width" is ${settings.width}.`);
  }
}
