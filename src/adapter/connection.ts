import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { PassThrough } from 'node:stream';
import { StreamMessageReader } from 'vscode-jsonrpc/node';
import { describeError, InputError, UserError } from '../hpi/errors';

/** Answers a request with its body, or throws. The signal aborts if the client cancels the request. */
export type Handler<Args> = (args: Args, signal: AbortSignal, requestId: number) => unknown;

/** The editor shows these requests' errors nowhere unless it is asked to. */
const SHOWN_AS_NOTIFICATIONS = new Set([
  'launch',
  'attach',
  'pause',
  'continue',
  'next',
  'stepIn',
  'stepOut',
  'restart',
  'configurationDone',
]);

const LAST_ANSWERS_MILLISECONDS = 100;

/** The DAP wire: it hands each request to its handler, and turns the outcome into the response. */
export class Connection extends DebugSession {
  private readonly handlers = new Map<string, Handler<never>>();
  private readonly inProgress = new Map<number, AbortController>();

  constructor() {
    super();
    this.handle('cancel', ({ requestId, progressId }: DebugProtocol.CancelArguments) => {
      // A request that reports progress does so under its own number.
      for (const id of [requestId, progressId]) this.inProgress.get(Number(id))?.abort();
    });
  }

  /**
   * The base class's own reader exits on a malformed message, and copies a long one again for each chunk of it.
   * The language server's library reads the same framing without either fault.
   */
  serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream, onGone: () => void): void {
    const reader = new StreamMessageReader(input);
    reader.onError((error) => console.error(`Ignored a malformed message: ${error.message}`));
    // Requests that came with the end of the input still get their answers.
    reader.onClose(() => setTimeout(onGone, LAST_ANSWERS_MILLISECONDS));
    reader.listen((message) => this.handleMessage(message as unknown as DebugProtocol.ProtocolMessage));
    this.removeAllListeners('error').on('error', onGone);
    this.start(new PassThrough(), output);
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
