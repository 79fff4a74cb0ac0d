// Stand-ins for a board. Each listens on loopback or on a pty pair, and ends with its test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { Engine } from '../../src/engine/engine';
import { findDevice } from '../../src/hpi/devices';
import { MemoryMap } from '../../src/hpi/memory-map';
import { parseAddress } from '../../src/link/address';
import { LinkBus } from '../../src/link/link-bus';
import { listen } from '../../src/link/listen';
import { compileBridge } from '../bridge/compile';
import { answerPortFunctions } from '../bridge/engine-port';
import { CLI } from './dap';

const ANY_PORT = 'tcp://127.0.0.1:0';

export function newEngine({ device = 'c6457', width = 32, endian = 'little', model = {}, faults = {} } = {}) {
  const map = new MemoryMap({ ...findDevice(device), ...model });
  return new Engine({ map, width, endian, wiring: { faults } });
}

export class Boards {
  private cleanUps = [];

  atEnd(cleanUp) {
    this.cleanUps.push(cleanUp);
  }

  async close() {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) await cleanUp();
  }

  folder() {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hpi-'));
    this.atEnd(() => fs.rmSync(folder, { recursive: true, force: true }));
    return folder;
  }

  /** Resolves once the program has printed what `ready` matches. `log` gives all that it has printed. */
  async start(command, args, { ready = /listening on (.+)\n/, onSpawn = undefined, ...options } = {}) {
    const child = spawn(command, args, options);
    onSpawn?.(child);
    const closed = once(child, 'close');
    let log = '';
    const stop = async () => {
      child.kill('SIGKILL');
      await closed;
      if (/Sanitizer|runtime error/.test(log)) throw new Error(log);
    };
    this.atEnd(stop);
    const [, url] = await new Promise((resolve, reject) => {
      const hear = (text) => ready.test((log += text)) && resolve(ready.exec(log));
      for (const stream of [child.stdout, child.stderr]) stream.on('data', hear);
      closed.then(([status]) => reject(Object.assign(new Error(log), { status })), reject);
    });
    return { url, child, closed, stop, log: () => log };
  }

  /** `hpi-debug serve` as a process. */
  serve(flags = [], options = {}) {
    return this.start(process.execPath, [CLI, 'serve', '--listen', ANY_PORT, ...flags], options);
  }

  /** Our own server in this process, where a test can look at the engine behind it. */
  async served(engine, { url = ANY_PORT, token = undefined } = {}) {
    const listener = await listen(engine.bus, { ...parseAddress(url), token });
    engine.setFreeRunning(true);
    const stop = () => {
      engine.setFreeRunning(false);
      return listener.close();
    };
    this.atEnd(stop);
    return { url: listener.url, stop };
  }

  /** The C bridge, with the engine behind its port functions. With `wires` at "bus" it has nothing else. */
  bridged(engine, { url = ANY_PORT, token = undefined, wires = 'all' } = {}) {
    return this.start(
      compileBridge('engine-port'),
      [engine.bus.width, url, wires, ...(token ? [token] : [])],
      {
        stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
        onSpawn: (child) => answerPortFunctions(child.stdio[3], engine),
      },
    );
  }

  /** The Linux program, on an ordinary file in place of a bus. */
  async mapped(flags = [], options = {}) {
    const file = path.join(this.folder(), 'bus');
    fs.writeFileSync(file, Buffer.alloc(0x2000));
    const args = ['--map', file, '--base', '0x1100', '--width', '32', '--listen', ANY_PORT, ...flags];
    return { file, ...(await this.start(compileBridge('hpi-bridge'), args, options)) };
  }

  /** Two serial ports with a cable between them. */
  async cable() {
    const folder = this.folder();
    const paths = ['board', 'desk'].map((name) => path.join(folder, name));
    const ends = paths.map((end) => `pty,raw,echo=0,link=${end}`);
    const { stop } = await this.start('socat', ['-d', '-d', ...ends], { ready: /starting data transfer/ });
    const [board, desk] = paths.map((end) => `serial:${end}?baud=921600`);
    return { board, desk, unplug: stop };
  }

  /** Passes TCP on to a server. Each direction goes through a stream that `newLine` makes. */
  async relay(url, newLine = () => new PassThrough()) {
    const relay = { url: '', silent: false };
    const forward = (from, to) => {
      from.pipe(newLine()).on('data', (chunk) => relay.silent || to.write(chunk));
      // Across a broken cable, not even the end of a connection is heard.
      from.on('error', () => {}).on('close', () => relay.silent || to.end());
      this.atEnd(() => from.destroy());
    };
    const server = net.createServer({ noDelay: true }, (near) => {
      const far = net.connect({ ...parseAddress(url), noDelay: true });
      forward(near, far);
      forward(far, near);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.atEnd(() => void server.close());
    relay.url = `tcp://127.0.0.1:${server.address().port}`;
    return relay;
  }

  async connect(url) {
    const bus = await LinkBus.connect(parseAddress(url));
    this.atEnd(() => bus.close());
    return bus;
  }
}

/** Call inside `describe`, after any `useDap`, so that clients end before their boards. */
export function useBoards() {
  const boards = new Boards();
  afterEach(() => boards.close());
  return boards;
}

/** The two implementations of the bridge's end, by the method that starts each. */
export const BRIDGES = { 'our server': 'served', 'the C bridge': 'bridged' };
