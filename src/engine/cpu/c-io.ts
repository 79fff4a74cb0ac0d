// TI's C I/O: the run-time library leaves a request in _CIOBUF_ and passes the label C$$IO$$, where a debugger
// answers in the same buffer. Only the console is served: a program gets no file and no environment variable.
import { StringDecoder } from 'node:string_decoder';
import type { AddressSpace } from './address-space';

export type Stream = 'stdout' | 'stderr';

export interface IoListener {
  output(text: string, stream: Stream): void;
  note(text: string): void;
}

enum Command {
  Open = 0xf0,
  Close = 0xf1,
  Read = 0xf2,
  Write = 0xf3,
  GetEnv = 0xf6,
  Time = 0xf8,
  Clock = 0xf9,
  Time64 = 0xfa,
}

// A request is a word of length, a command byte, the parameters and the data. A reply has no command byte.
const COMMAND_OFFSET = 4;
const PARAMETER_BYTES = 8;
/** TI's buffer holds 256 bytes unless the library is rebuilt. This bounds a length that is rubbish. */
const MOST_DATA = 0x8000;

const STDIN = 0;
const STREAMS: Partial<Record<number, Stream>> = { 1: 'stdout', 2: 'stderr' };
const FAILED = -1;
const SECONDS_1900_TO_1970 = 2_208_988_800;

export class CIo {
  /** A character of UTF-8 may be split between two requests. */
  private readonly decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  private hasRefusedFile = false;

  constructor(
    private readonly space: AddressSpace,
    private readonly buffer: number,
    private readonly listener: IoListener,
  ) {}

  /** Time is the core's own, from 1970, so that a run can be repeated. */
  serve(cycles: number, seconds: number): void {
    const command: Command = this.space.read(this.buffer + COMMAND_OFFSET, 1);
    const descriptor = this.bytes(COMMAND_OFFSET + 1, 2).readInt16LE();
    const stream = STREAMS[descriptor];
    switch (command) {
      case Command.Write: {
        if (!stream) return this.reply(FAILED);
        const data = this.data();
        const text = this.decoders[stream].write(data);
        if (text) this.listener.output(text, stream);
        return this.reply(data.length);
      }
      case Command.Read:
        return this.reply(descriptor === STDIN ? 0 : FAILED);
      case Command.Close:
        return this.reply(descriptor === STDIN || stream ? 0 : FAILED);
      case Command.GetEnv:
        return this.reply(0, [0]);
      case Command.Clock:
        return this.reply(cycles);
      case Command.Time:
        return this.reply(SECONDS_1900_TO_1970 + seconds);
      case Command.Time64:
        return this.reply(seconds);
      case Command.Open:
        this.refuseFile();
        return this.reply(FAILED);
      default:
        return this.reply(FAILED);
    }
  }

  private refuseFile(): void {
    if (this.hasRefusedFile) return;
    this.hasRefusedFile = true;
    const [name] = this.data().toString().split('\0');
    this.listener.note(
      `The program tried to open ${JSON.stringify(name)}. Programs get no access to files, so that failed.`,
    );
  }

  private data(): Buffer {
    const length = Math.min(this.space.read(this.buffer, 4), MOST_DATA);
    return this.bytes(COMMAND_OFFSET + 1 + PARAMETER_BYTES, length);
  }

  private bytes(offset: number, length: number): Buffer {
    return Buffer.from(
      Array.from({ length }, (_, index) => this.space.read((this.buffer + offset + index) >>> 0, 1)),
    );
  }

  /** Parameters have their low byte first, in either byte order. */
  private reply(result: number, data: number[] = []): void {
    const parameters = Buffer.alloc(PARAMETER_BYTES);
    parameters.writeBigInt64LE(BigInt(Math.floor(result)));
    this.space.write(this.buffer, 4, data.length);
    for (const [index, byte] of [...parameters, ...data].entries()) {
      this.space.write((this.buffer + COMMAND_OFFSET + index) >>> 0, 1, byte);
    }
  }
}
