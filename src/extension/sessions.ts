import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { UserError } from '../hpi/errors';
import { MEMORY_CHANGED, type SessionInfo } from '../webview/base/messages';

export const DEBUG_TYPE = 'hpi';

const EVENTS_THAT_CHANGE_MEMORY = ['stopped', 'continued', 'invalidated', 'memory', 'exited'];
const REQUESTS_THAT_CHANGE_MEMORY = ['setVariable', 'setExpression', 'writeMemory', 'hpi/reset'];

export interface SessionEvent {
  name: string;
  body?: unknown;
}

interface Followed {
  session: vscode.DebugSession;
  /** How often it has been launched. At 0 it cannot answer yet. */
  launches: number;
  paused: boolean;
  stops: number;
}

/** Follows the HPI sessions. The current one is the last that had the focus. */
export class Sessions {
  /** The current one is last. */
  private followed: Followed[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly launched = new vscode.EventEmitter<vscode.DebugSession>();
  private readonly events = new vscode.EventEmitter<SessionEvent>();

  /** `info` has changed. */
  readonly onDidChange = this.changed.event;
  /** A session can answer requests for the first time. */
  readonly onDidLaunch = this.launched.event;
  /** The current session's `hpi/` events, and MEMORY_CHANGED. */
  readonly onEvent = this.events.event;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: (session) => this.follow(session),
      }),
      vscode.debug.onDidChangeActiveDebugSession(() => this.followFocus()),
      vscode.debug.onDidTerminateDebugSession((session) => this.forget(session)),
    );
  }

  get current(): vscode.DebugSession | undefined {
    return this.front?.session;
  }

  get info(): SessionInfo | undefined {
    if (!this.front) return undefined;
    const { session, launches, paused, stops } = this.front;
    return { key: `${session.id}/${launches}`, name: session.name, paused, stops };
  }

  /** Sends a DAP request to the current session. */
  async request<Result = unknown>(command: string, args?: unknown): Promise<Result> {
    if (!this.current) throw new UserError('No HPI debug session is running. Press F5 to start one.');
    return (await this.current.customRequest(command, args)) as Result;
  }

  private get front(): Followed | undefined {
    return this.followed.findLast(({ launches }) => launches > 0);
  }

  private follow(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    const followed = { session, launches: 0, paused: false, stops: 0 };
    // A new session need not get the focus: the editor stays with one that is stopped.
    this.followed = [followed, ...this.followed.filter((other) => other.session.id !== session.id)];
    this.followFocus();
    return {
      onWillReceiveMessage: ({ command }: DebugProtocol.Request) => {
        if (command === 'restart') followed.paused = false;
      },
      onDidSendMessage: (message: DebugProtocol.ProtocolMessage) => {
        if (message.type === 'event') this.sawEvent(followed, message as DebugProtocol.Event);
        if (message.type === 'response') this.sawResponse(followed, message as DebugProtocol.Response);
      },
    };
  }

  private followFocus(): void {
    const hasFocus = ({ session }: Followed) => Number(session.id === vscode.debug.activeDebugSession?.id);
    this.followed.sort((a, b) => hasFocus(a) - hasFocus(b));
    this.announce();
  }

  private sawEvent(followed: Followed, { event, body }: { event: string; body?: unknown }): void {
    if (event === 'stopped' || event === 'continued') {
      followed.paused = event === 'stopped';
      if (followed.paused) followed.stops++;
      this.announce();
    }
    if (followed !== this.front) return;
    if (EVENTS_THAT_CHANGE_MEMORY.includes(event)) this.events.fire({ name: MEMORY_CHANGED });
    if (event.startsWith('hpi/')) this.events.fire({ name: event, body });
  }

  private sawResponse(followed: Followed, { command, success }: DebugProtocol.Response): void {
    if (!success) return;
    if (['launch', 'attach', 'restart'].includes(command)) {
      followed.launches++;
      this.announce();
      if (followed.launches === 1) this.launched.fire(followed.session);
    } else if (followed === this.front && REQUESTS_THAT_CHANGE_MEMORY.includes(command)) {
      this.events.fire({ name: MEMORY_CHANGED });
    }
  }

  private forget({ id }: vscode.DebugSession): void {
    this.followed = this.followed.filter(({ session }) => session.id !== id);
    this.announce();
  }

  private announce(): void {
    void vscode.commands.executeCommand('setContext', 'hpi.inSession', this.front !== undefined);
    this.changed.fire();
  }
}
