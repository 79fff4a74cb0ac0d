import type { CpuRegisters, Emulator } from '../../hpi/emulator';
import { TargetError } from '../../hpi/errors';
import type { ByteRange, TargetMemory } from '../../hpi/memory';
import type { MemoryMap } from '../../hpi/memory-map';

/** A compiler counts a result as being in its register once the instruction has issued, so variables are read from these. */
export function withPendingResults(registers: CpuRegisters, emulator: Emulator | undefined): CpuRegisters {
  return new Map([...registers, ...(emulator?.cpu.pendingWrites() ?? [])]);
}

/**
 * The stack as a JTAG probe would read it, for finding where a step ends. Nothing read here is shown, and
 * it lets steps work while FREE and SOFT hold the port.
 */
export function probeMemory(emulator: Emulator, map: MemoryMap, shown: TargetMemory): TargetMemory {
  const readRam = ({ address, size }: ByteRange) => {
    const isRam = (at: number) => ['ram', 'cache'].includes(map.regionAt(at)?.kind ?? '');
    const length = isRam(address) && isRam(address + size - 1) ? size : 0;
    return Uint8Array.from({ length }, (_, offset) => emulator.load(address + offset, 1));
  };
  return {
    endian: shown.endian,
    obstacleAt: (address) => shown.obstacleAt(address),
    read: async (ranges) => ranges.map(readRam),
    write: () => Promise.reject(new TargetError('Memory is written through the HPI only.')),
  };
}
