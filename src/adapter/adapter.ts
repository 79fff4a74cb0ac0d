import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import type { HpiRequests } from '../hpi/requests';
import type { Session } from '../session/session';
import type { Connection, Handler } from './connection';
import type { ThreadView } from './threads';
import type { ScopeProvider } from './variables';

type Answer<Command extends keyof HpiRequests> = HpiRequests[Command]['result'];

/** What the families of requests share: the connection, the session, and the places where they meet. */
export class Adapter {
  /** Each family declares what it supports. */
  readonly capabilities: DebugProtocol.Capabilities = { supportsCancelRequest: true };
  client: Partial<DebugProtocol.InitializeRequestArguments> = {};

  readonly threads: ThreadView[] = [];
  readonly scopeProviders: ScopeProvider[] = [];

  /** Set from the end of a launch to the end of the session. */
  current?: Session;

  private readonly sessionListeners: ((session: Session) => void)[] = [];

  constructor(private readonly connection: Connection) {}

  get session(): Session {
    if (!this.current) throw new InputError('No session is running. Launch or attach first.');
    return this.current;
  }

  handle<Args>(command: string, handler: Handler<Args>): void {
    this.connection.handle(command, handler);
  }

  handleCustom<Command extends keyof HpiRequests>(
    command: Command,
    handler: (
      args: HpiRequests[Command]['args'],
      signal: AbortSignal,
    ) => Answer<Command> | Promise<Answer<Command>>,
  ): void {
    this.connection.handle(command, handler);
  }

  send(event: string, body?: object): void {
    this.connection.send(event, body);
  }

  /** Writes a line in the Debug Console. */
  say(line: string, category: 'console' | 'stdout' | 'stderr' | 'important' = 'console'): void {
    this.send('output', { category, output: `${line}\n` });
  }

  /** Called for each new session, a restart's too, before it connects: the time to listen to its events. */
  onSession(listener: (session: Session) => void): void {
    this.sessionListeners.push(listener);
  }

  announce(session: Session): void {
    for (const listener of this.sessionListeners) listener(session);
  }
}
