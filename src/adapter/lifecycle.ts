import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import { Turns } from '../hpi/turns';
import { showIfParked } from '../session/board/follow';
import { Session } from '../session/session';
import type { RawSettings } from '../session/setting-values';
import { parseSettings } from '../session/settings';
import type { Adapter } from './adapter';
import { runFlow } from './host-thread';

/**
 * Launch, attach, restart and disconnect. A launch loads the program and sends `initialized`; the program
 * starts once the client has set its breakpoints and sent `configurationDone`.
 */
export class Lifecycle {
  private launched?: { raw: RawSettings; attach: boolean };
  private configured = false;
  /** These requests may overlap, and each needs the one before it to have finished. */
  private readonly steps = new Turns();

  constructor(
    private readonly adapter: Adapter,
    exit: () => void,
  ) {
    Object.assign(adapter.capabilities, {
      supportsConfigurationDoneRequest: true,
      supportsRestartRequest: true,
    });
    adapter.handle('initialize', (client: DebugProtocol.InitializeRequestArguments) => {
      adapter.client = client;
      return adapter.capabilities;
    });
    adapter.handle('launch', (raw: RawSettings) => this.steps.take(() => this.launch(raw, false)));
    adapter.handle('attach', (raw: RawSettings) => this.steps.take(() => this.launch(raw, true)));
    adapter.handle('configurationDone', () => this.steps.take(() => this.configurationDone()));
    adapter.handle('restart', (args: { arguments?: RawSettings }) =>
      this.steps.take(() => this.restart(args.arguments)),
    );
    adapter.handle('disconnect', async () => {
      await this.end();
      adapter.send('terminated');
      setImmediate(exit);
    });
    adapter.onSession(({ events }) => {
      events.on('message', (text) => adapter.say(`warning: ${text}`));
      events.on('output', (output, category) => adapter.send('output', { category, output }));
    });
  }

  end(): Promise<void> {
    return this.steps.take(() => this.close());
  }

  private async launch(raw: RawSettings, attach: boolean): Promise<void> {
    if (this.adapter.current)
      throw new InputError('A session is already running. Restart it, or disconnect first.');
    await this.open(new Session(parseSettings(raw, attach)));
    this.launched = { raw, attach };
    this.adapter.send('initialized');
    if (this.configured) await this.begin();
  }

  private async configurationDone(): Promise<void> {
    if (this.configured) return;
    this.configured = true;
    if (this.adapter.current) await this.begin();
  }

  private async restart(changed: RawSettings | undefined): Promise<void> {
    if (!this.launched) throw new InputError('There is no session to restart.');
    const { raw, attach } = this.launched;
    // Settings or a program that cannot be read leave the old session as it is.
    const session = new Session(parseSettings(changed ?? raw, attach));
    await this.close();
    this.launched = { raw: changed ?? raw, attach };
    await this.open(session);
    this.adapter.send('continued', { threadId: 1, allThreadsContinued: true });
    if (this.configured) await this.begin();
  }

  private async open(session: Session): Promise<void> {
    this.adapter.announce(session);
    try {
      await session.connect();
      if (!session.settings.attach && !session.host) await session.resetAndLoad();
    } catch (error) {
      await session.close();
      throw error;
    }
    this.adapter.current = session;
    session.events.emit('portChanged');
  }

  private async begin(): Promise<void> {
    const { session } = this.adapter;
    if (session.settings.attach) await showIfParked(session);
    if (session.host) return void runFlow(this.adapter, session, session.host);
    if (!session.settings.attach) await this.boot(session);
    session.runFree();
  }

  private async boot({ image, dsp }: Session): Promise<void> {
    if (image) return dsp.begin();
    this.adapter.say('Nothing is loaded, since the launch has neither a "program" nor a "flow".');
    await dsp.holdBeforeBoot('Waiting for DSPINT');
  }

  private async close(): Promise<void> {
    const session = this.adapter.current;
    this.adapter.current = undefined;
    await session?.close();
  }
}
