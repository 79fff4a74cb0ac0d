import { once } from 'node:events';
import net from 'node:net';
import { parseAddress } from '../../src/link/address';
import { encodeFrame, FrameReader } from '../../src/link/framing';
import { decodeReply, encodeRequest, Type } from '../../src/link/messages';

export const bytesOf = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

/** A client that says just what a test spells out, and never repeats itself. */
export class RawClient {
  session = 0;
  private readonly heard = [];
  readonly socket;

  constructor(boards, url) {
    const reader = new FrameReader(0x10000);
    this.socket = net.connect({ ...parseAddress(url), noDelay: true }).on('error', () => {});
    this.socket.on('data', (bytes) => {
      this.heard.push(...reader.push(bytes));
      this.socket.emit('heard');
    });
    boards.atEnd(() => this.socket.destroy());
  }

  async nextMessage() {
    while (this.heard.length === 0) await once(this.socket, 'heard');
    return this.heard.shift();
  }

  frame(type, sequence, body = '', { flags = 0, session = this.session } = {}) {
    return encodeFrame(encodeRequest({ type, flags, sequence, session, body: bytesOf(body) }));
  }

  async ask(...request: Parameters<RawClient['frame']>) {
    this.socket.write(this.frame(...request));
    return decodeReply(await this.nextMessage());
  }

  /** By default: version 1, frames of 128 bytes, a window of 4, and no token. */
  async hello(nonce = 0x1000, body = '01 01 8000 04 00') {
    const reply = await this.ask(Type.hello, 0, body, { session: nonce });
    if (reply.status === 0) this.session = reply.body.readUInt32LE(8);
    return reply;
  }
}
