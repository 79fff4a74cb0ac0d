import { crc32 } from 'node:zlib';

export const CHECKSUM_BYTES = 4;

/** The code of a COBS block that is full, and so stands for no zero. */
const FULL_BLOCK = 0xff;

/** A message as it goes on the wire: with its CRC-32, stuffed by COBS, between two zero bytes. */
export function encodeFrame(message: Uint8Array): Buffer {
  const plain = Buffer.allocUnsafe(message.length + CHECKSUM_BYTES);
  plain.set(message);
  plain.writeUInt32LE(crc32(message), message.length);

  const wire = Buffer.allocUnsafe(plain.length + Math.floor(plain.length / (FULL_BLOCK - 1)) + 3);
  wire[0] = 0;
  let codeAt = 1;
  let end = 2;
  for (let i = 0; i < plain.length; i++) {
    if (plain[i] !== 0) wire[end++] = plain[i];
    if (plain[i] === 0 || end - codeAt === FULL_BLOCK) {
      wire[codeAt] = end - codeAt;
      codeAt = end++;
    }
  }
  wire[codeAt] = end - codeAt;
  wire[end++] = 0;
  return wire.subarray(0, end);
}

/** Picks the sound frames out of a stream of bytes, and drops everything else. */
export class FrameReader {
  private readonly frame: Buffer;
  /** Past the end of `frame` if the frame is too long. */
  private length = 0;
  private leftInBlock = 0;
  private zeroFollows = false;

  constructor(maxFrameBytes: number) {
    this.frame = Buffer.alloc(maxFrameBytes);
  }

  /** Returns the messages that these bytes complete, without their checksums. */
  push(bytes: Uint8Array): Buffer[] {
    const messages: Buffer[] = [];
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i];
      if (byte === 0) {
        const message = this.finish();
        if (message) messages.push(message);
      } else if (this.leftInBlock > 0) {
        this.append(byte);
        this.leftInBlock--;
      } else {
        if (this.zeroFollows) this.append(0);
        this.leftInBlock = byte - 1;
        this.zeroFollows = byte !== FULL_BLOCK;
      }
    }
    return messages;
  }

  private append(byte: number): void {
    if (this.length < this.frame.length) this.frame[this.length] = byte;
    this.length++;
  }

  private finish(): Buffer | undefined {
    const end = this.length - CHECKSUM_BYTES;
    const whole = this.leftInBlock === 0 && end > 0 && this.length <= this.frame.length;
    this.length = this.leftInBlock = 0;
    this.zeroFollows = false;
    if (!whole) return undefined;
    const message = this.frame.subarray(0, end);
    return crc32(message) === this.frame.readUInt32LE(end) ? Buffer.from(message) : undefined;
  }
}
