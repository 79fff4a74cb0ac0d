import { DebugClient } from '@vscode/debugadapter-testsupport';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { StreamMessageReader } from 'vscode-jsonrpc/node';

export const CLI = join(__dirname, '../../dist/cli.js');

export function fixture(path) {
  return join(__dirname, '../fixtures', path);
}

/** A DAP client on a real adapter process. It keeps every event, so that a test cannot miss one. */
export class Dap extends DebugClient {
  events = [];
  private taken = new Set();
  readonly process;

  constructor({ script = CLI, nodeFlags = [], cwd = undefined } = {}) {
    super('node', script, 'hpi');
    this.process = spawn(process.execPath, [...nodeFlags, script, 'dap'], {
      cwd,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.process.stdin.on('error', () => {});
    // The client's own reader takes minutes over a message of many megabytes.
    const reader = new StreamMessageReader(this.process.stdout, {
      contentTypeDecoder: { name: 'application/json', decode: async (bytes) => bytes },
    });
    reader.listen((bytes) => this.dispatch(Buffer.from(bytes).toString()));
    this.connect(new PassThrough(), this.process.stdin);
  }

  emit(name, event) {
    if (event?.type === 'event') {
      this.events.push(event);
      super.emit('any event');
    }
    return name === 'error' || super.emit(name, event);
  }

  /** Resolves to the response's body, or rejects with its message. */
  async request(command, args?) {
    return (await this.send(command, args)).body;
  }

  /** The whole start of a session. `configure` runs where an editor sets its breakpoints. */
  async open(args, { request = 'launch', configure = async () => {} } = {}) {
    await this.request('initialize', { adapterID: 'hpi', linesStartAt1: true, pathFormat: 'path' });
    await this.request(request, args);
    await this.next('initialized');
    await configure();
    await this.request('configurationDone');
    return this;
  }

  /** The body of the first matching event that no earlier call has taken, waiting for one if need be. */
  async next(name, matches = (body) => body || true) {
    for (;;) {
      const event = this.events.find(
        (one) => one.event === name && !this.taken.has(one) && matches(one.body),
      );
      if (event) {
        this.taken.add(event);
        return event.body;
      }
      await once(this, 'any event');
    }
  }

  /** All that the Debug Console has been sent. */
  get output() {
    return this.events.flatMap(({ event, body }) => (event === 'output' ? body.output : [])).join('');
  }

  state() {
    return this.request('hpi/state');
  }

  async read(memoryReference, count, offset = 0) {
    const { data } = await this.request('readMemory', {
      memoryReference: String(memoryReference),
      count,
      offset,
    });
    return Buffer.from(data, 'base64');
  }

  write(memoryReference, bytes, offset = 0) {
    const data = Buffer.from(bytes).toString('base64');
    return this.request('writeMemory', { memoryReference: String(memoryReference), data, offset });
  }

  async frames(threadId = 1) {
    return (await this.request('stackTrace', { threadId })).stackFrames;
  }

  /** The rows under a scope of the thread's top frame, or further down: `rows(['HPI Port', 'HPIC'])`. */
  async rows(path, threadId = 1) {
    const [frame] = await this.frames(threadId);
    let rows = (await this.request('scopes', { frameId: frame.id })).scopes;
    for (const name of path) {
      const row = rows.find((one) => one.name === name);
      if (!row) throw new Error(`No "${name}" among ${rows.map((one) => one.name).join(', ')}.`);
      rows = (await this.request('variables', { variablesReference: row.variablesReference })).variables;
    }
    return rows;
  }

  async close() {
    if (this.process.exitCode !== null || this.process.signalCode !== null) return;
    const exited = once(this.process, 'exit');
    this.process.kill();
    await exited;
  }
}

/** Call inside `describe`. The result makes clients, which are closed after each test. */
export function useDap() {
  const clients = [];
  afterEach(() => Promise.all(clients.splice(0).map((client) => client.close())));
  return (options?) => {
    clients.push(new Dap(options));
    return clients.at(-1);
  };
}
