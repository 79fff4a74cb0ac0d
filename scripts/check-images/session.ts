import { hex } from '../../src/hpi/numbers';
import type { Image, Segment } from '../../src/image/image';
import { Dap } from '../../test/support/dap';

const READ_BYTES = 2 ** 20;

/** Loads a program through the real adapter process, and leaves it waiting while `use` runs. */
export async function withSession<T>(settings: object, use: (dap: Dap) => Promise<T>): Promise<T> {
  const dap = new Dap();
  try {
    await dap.open({ start: false, ...settings });
    await dap.next('stopped');
    return await use(dap);
  } finally {
    await dap.close();
  }
}

/** A `memory` setting that holds a program for any chip. */
export function memoryFor({ sections }: Image): object[] {
  return sections
    .filter(({ allocated, size }) => allocated && size > 0)
    .flatMap(({ address, runAddress, size }) =>
      [...new Set([address, runAddress])].map((start) => ({ start, size })),
    );
}

/** Reads the segments back by HPI cycles, and describes each that differs. */
export async function readBack(dap: Dap, segments: readonly Segment[]): Promise<string[]> {
  const faults: string[] = [];
  for (const [index, { name, address, data }] of segments.entries()) {
    const expected = Buffer.from(data);
    for (const later of segments.slice(index + 1)) {
      const offset = later.address - address;
      if (offset < data.length)
        expected.set(later.data.subarray(Math.max(0, -offset), data.length - offset), Math.max(0, offset));
    }
    const chunks: Buffer[] = [];
    for (let at = 0; at < data.length; at += READ_BYTES)
      chunks.push(await dap.read(address, Math.min(READ_BYTES, data.length - at), at));
    const actual = Buffer.concat(chunks);
    const differs = expected.findIndex((byte, at) => byte !== actual[at]);
    if (differs >= 0) faults.push(`${name} differs at ${hex(address + differs)}`);
  }
  return faults;
}
