import { readRun, writeRun, type Run } from '../hpi/bus';
import { hpiaFor } from '../hpi/device';
import { TargetError } from '../hpi/errors';
import type { MemoryMap } from '../hpi/memory-map';
import { hex } from '../hpi/numbers';
import { FETCH, FIFO_WORDS } from '../hpi/registers';

// These plans assume single HPIA mode, and rewrite HPIA at each change of direction or access type (N-8).

function setAddress(map: MemoryMap, address: number): Run {
  return writeRun('hpia', hpiaFor(map.device, address));
}

function burstRead(data: Uint32Array): Run {
  return { access: 'hpid++', write: false, data, freshlyAddressed: true };
}

/** A burst as far as its prefetch stays in plain RAM, and fixed reads from there on (H-30). */
export function planRead(map: MemoryMap, address: number, into: Uint32Array): Run[] {
  const runs: Run[] = [];
  for (let done = 0; done < into.length;) {
    const at = address + 4 * done;
    const burst = Math.min(into.length - done, (map.ramEnd(at) - at) / 4 - FIFO_WORDS);
    const data = into.subarray(done, done + Math.max(burst, 1));
    runs.push(setAddress(map, at), burst > 1 ? burstRead(data) : { ...burstRead(data), access: 'hpid' });
    done += data.length;
  }
  return runs;
}

/** A host that polls the HRDY bit can read only through the prefetch (H-52). */
export function planPolledRead(map: MemoryMap, address: number, into: Uint32Array, modeBits: number): Run[] {
  const end = map.readableEnd(address);
  if (address + into.byteLength + 4 * FIFO_WORDS > end) {
    throw new TargetError(
      `Without the HRDY pin every read prefetches ${FIFO_WORDS} words ahead, and reading up to ${hex(address + into.byteLength - 1)} would reach too far. ${map.obstacleAt(end % 2 ** 32)?.reason ?? ''}`.trim(),
    );
  }
  return [setAddress(map, address), writeRun('hpic', modeBits | FETCH), burstRead(into)];
}

/** Ends with a cycle that cannot complete until the last word has landed. */
export function planWrite(map: MemoryMap, address: number, words: Uint32Array, polled: boolean): Run[] {
  const last = address + words.byteLength - 4;
  // The second HPIA write flushes. Reading back proves it (H-41), but only RAM is safe to read, and a host
  // that polls cannot make a fixed read. A third HPIA write has to wait for the flush too (H-47, H-51).
  const readBack = !polled && map.ramEnd(last) > last;
  return [
    setAddress(map, address),
    { access: 'hpid++', write: true, data: words },
    setAddress(map, last),
    readBack ? { ...readRun('hpid'), freshlyAddressed: true } : setAddress(map, last),
  ];
}
