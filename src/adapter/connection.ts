import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeError, InputError, UserError } from '../hpi/errors';

/** Answers a request with its body, or throws. The signal aborts if the client cancels the request. */
export type Handler<Args> = (args: Args, signal: AbortSignal, requestId: number) => unknown;

/** The editor shows these requests' errors nowhere unless it is asked to. */
const SHOWN_AS_NOTIFICATIONS = new Set([
  'pause',
  'continue',
  'next',
  'stepIn',
  'stepOut',
  'restart',
  'configurationDone',
]);

/** The DAP wire: it hands each request to its handler, and turns the outcome into the response. */
export class Connection extends DebugSession {
  private readonly handlers = new Map<string, Handler<never>>();
  private readonly inProgress = new Map<number, AbortController>();

  constructor() {
    super();
    // The base class would exit on a malformed message, and on a closed stream without cleaning up.
    this.removeAllListeners('error').removeAllListeners('close');
    this.on('error', (event: DebugProtocol.Event) => console.error(event.body));
    this.handle('cancel', ({ requestId, progressId }: DebugProtocol.CancelArguments) => {
      // A request that reports progress does so under its own number.
      for (const id of [requestId, progressId]) this.inProgress.get(Number(id))?.abort();
    });
  }

  handle<Args>(command: string, handler: Handler<Args>): void {
    this.handlers.set(command, handler);
  }

  send(event: string, body?: object): void {
    this.sendEvent(new Event(event, body));
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    void this.answer(request);
  }

  private async answer(request: DebugProtocol.Request): Promise<void> {
    const response: DebugProtocol.Response = new Response(request);
    const cancellation = new AbortController();
    this.inProgress.set(request.seq, cancellation);
    try {
      const handler = this.handlers.get(request.command);
      if (!handler) throw new InputError(`The request "${request.command}" is not supported.`);
      response.body = await handler((request.arguments ?? {}) as never, cancellation.signal, request.seq);
    } catch (error) {
      const message = cancellation.signal.aborted ? 'cancelled' : explain(request.command, error);
      const showUser = SHOWN_AS_NOTIFICATIONS.has(request.command);
      // As a variable, the message is not searched for braces to fill in.
      const body = { error: { id: 1, format: '{_message}', variables: { _message: message }, showUser } };
      Object.assign(response, { success: false, message, body });
    }
    this.inProgress.delete(request.seq);
    this.sendResponse(response);
  }
}

function explain(command: string, error: unknown): string {
  if (error instanceof UserError) return describeError(error);
  return `The request "${command}" could not be carried out. Check its arguments. (${describeError(error)})`;
}
