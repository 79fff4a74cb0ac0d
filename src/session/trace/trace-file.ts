import { closeSync, openSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { Width } from '../../hpi/bus';
import type { CycleRecord } from '../../hpi/cycle';
import type { Device } from '../../hpi/device';
import { InputError } from '../../hpi/errors';
import { explainFileError } from '../../image/files';
import { JSONL } from './jsonl';
import type { TraceFormat } from './trace-format';
import { Vcd } from './vcd';

const BUFFER_CHARACTERS = 64 * 1024;

/** Streams cycles to a `.jsonl` or `.vcd` file. It writes synchronously, so that nothing can pile up in memory. */
export class TraceFile {
  private readonly format: TraceFormat;
  private readonly descriptor: number;
  private buffered: string;
  private idleFlush?: NodeJS.Immediate;
  private failure?: Error;

  constructor(
    private readonly path: string,
    device: Device,
    width: Width,
  ) {
    const ending = extname(path).toLowerCase();
    if (ending !== '.jsonl' && ending !== '.vcd') {
      throw new InputError(`The name of a trace must end in .jsonl or .vcd, and ${path} does not.`);
    }
    this.format = ending === '.vcd' ? new Vcd(device, width) : JSONL;
    this.buffered = this.format.header;
    try {
      this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw this.cannotWrite(error);
    }
  }

  add({ by, access, write, half, lowHalfFirst, data, time, period, wait, aside }: CycleRecord): void {
    if (aside || this.failure) return;
    for (let i = 0; i < data.length; i++) {
      const cycle = { by, access, write, half, lowHalfFirst, data: data[i], time: time + i * period, wait };
      this.buffered += this.format.cycle(cycle);
      if (this.buffered.length > BUFFER_CHARACTERS) this.flush();
    }
    // The file is up to date whenever the session waits for its user.
    this.idleFlush ??= setImmediate(() => {
      this.idleFlush = undefined;
      this.flush();
    });
  }

  /** Throws if any part of the trace could not be written. */
  close(): void {
    clearImmediate(this.idleFlush);
    this.flush();
    closeSync(this.descriptor);
    if (this.failure) throw this.failure;
  }

  private flush(): void {
    try {
      if (!this.failure) writeFileSync(this.descriptor, this.buffered);
    } catch (error) {
      this.failure = this.cannotWrite(error);
    }
    this.buffered = '';
  }

  private cannotWrite(error: unknown): Error {
    return explainFileError(error, `write the trace ${this.path}`) as Error;
  }
}
