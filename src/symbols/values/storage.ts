import { InputError, TargetError } from '../../hpi/errors';
import { MAX_REQUEST_BYTES } from '../../hpi/limits';
import type { TargetMemory } from '../../hpi/memory';
import { ADDRESS_SPACE, hex } from '../../hpi/numbers';
import { inMemory, type Location, type Piece } from '../location';
import type { BitRange, ScalarType } from '../types';
import { fromBits, pack, scalarSize, toBits, unpack, type Scalar } from './scalars';

/** One value is out of reach, where a plain TargetError may mean that the whole port is. */
export class UnreadableError extends TargetError {}

const REGISTER_SIZE = 4;

/** Where a member or an element lies. */
export function partOf(whole: Location, wholeSize: number | undefined, offset: number): Location {
  if (whole.kind === 'memory') return inMemory((whole.address + offset) >>> 0);
  if (whole.kind === 'unavailable') return whole;
  if (whole.kind === 'part') return { ...whole, offset: whole.offset + offset };
  return { kind: 'part', whole: { location: whole, size: wholeSize ?? 0 }, offset };
}

export function isWritable(location: Location): boolean {
  switch (location.kind) {
    case 'register':
      return location.register.write !== undefined;
    case 'pieces':
      return location.pieces.some((piece) => isWritable(piece.location));
    case 'part':
      return isWritable(location.whole.location);
    default:
      return location.kind === 'memory';
  }
}

/** Some bytes of a location that is in one piece. */
interface Stretch extends Piece {
  location: Exclude<Location, { kind: 'pieces' | 'part' }>;
  offset: number;
  length: number;
}

/** Breaks `length` bytes at `offset` of a value into stretches, in memory order. */
function stretchesOf({ location, size }: Piece, offset: number, length: number): Stretch[] {
  if (location.kind === 'part') return stretchesOf(location.whole, location.offset + offset, length);
  if (location.kind === 'memory' || location.kind === 'unavailable')
    return [{ location, size, offset, length }];

  let known = size;
  if (location.kind === 'pieces') known = location.pieces.reduce((total, piece) => total + piece.size, 0);
  else if (location.kind === 'register') known = size <= REGISTER_SIZE ? size : 0;
  else if (typeof location.value !== 'bigint') known = location.value.length;
  if (offset < 0 || offset + length > known) throw new UnreadableError('outside what is known of the value');
  if (location.kind !== 'pieces') return [{ location, size, offset, length }];

  return location.pieces.flatMap((piece) => {
    const from = Math.max(offset, 0);
    const to = Math.min(offset + length, piece.size);
    offset -= piece.size;
    return from < to ? stretchesOf(piece, from, to - from) : [];
  });
}

/** Why a read stopped at `address`. */
export function unreadableAt(memory: TargetMemory, address: number): UnreadableError {
  if (address >= ADDRESS_SPACE)
    return new UnreadableError('The value runs past the end of the address space.');
  return new UnreadableError(memory.obstacleAt(address)?.reason ?? `${hex(address)} cannot be read.`);
}

async function readMemory(memory: TargetMemory, address: number, size: number): Promise<Uint8Array> {
  const [bytes] = await memory.read([{ address, size: Math.min(size, ADDRESS_SPACE - address) }]);
  if (bytes.length < size) throw unreadableAt(memory, address + bytes.length);
  return bytes;
}

async function readStretch(memory: TargetMemory, { location, size, offset, length }: Stretch) {
  if (location.kind === 'unavailable') throw new UnreadableError(location.reason);
  if (location.kind === 'memory') return readMemory(memory, location.address + offset, length);
  const value = location.kind === 'register' ? BigInt(location.register.read()) : location.value;
  const bytes = typeof value === 'bigint' ? pack(value, size, memory.endian) : value;
  return bytes.subarray(offset, offset + length);
}

export async function readBytes(memory: TargetMemory, location: Location, size: number): Promise<Uint8Array> {
  if (size > MAX_REQUEST_BYTES)
    throw new InputError('The value is larger than the limit of 16 MiB for one read.');
  if (location.kind === 'memory') return readMemory(memory, location.address, size);
  const stretches = stretchesOf({ location, size }, 0, size);
  return Buffer.concat(await Promise.all(stretches.map((stretch) => readStretch(memory, stretch))));
}

export async function writeBytes(memory: TargetMemory, location: Location, bytes: Uint8Array): Promise<void> {
  // Every stretch is checked before any is written, so that a refusal changes nothing.
  const stretches = stretchesOf({ location, size: bytes.length }, 0, bytes.length);
  for (const write of stretches.map((stretch) => writerOf(memory, stretch))) bytes = await write(bytes);
}

/** The writer takes its share from the front of the bytes, and gives back the rest. */
function writerOf(memory: TargetMemory, { location, size, offset, length }: Stretch) {
  if (location.kind === 'constant' || location.kind === 'unavailable' || !isWritable(location)) {
    throw notWritable(location);
  }
  return async (bytes: Uint8Array) => {
    if (location.kind === 'memory') {
      await memory.write(location.address + offset, bytes.subarray(0, length));
    } else {
      const word = pack(BigInt(location.register.read()), REGISTER_SIZE, memory.endian);
      word.set(bytes.subarray(0, length), offset + (memory.endian === 'big' ? REGISTER_SIZE - size : 0));
      await location.register.write?.(Number(unpack(word, memory.endian)));
    }
    return bytes.subarray(length);
  };
}

function notWritable(location: Location): InputError {
  if (location.kind === 'register')
    return new InputError(`${location.register.name} cannot be changed here.`);
  const why = location.kind === 'unavailable' ? location.reason : 'it is a constant, and is stored nowhere';
  return new InputError(`The value cannot be changed: ${why.replace(/\.$/, '')}.`);
}

/** The bytes that hold a bit-field, and how far its lowest bit is from theirs. */
function bitFieldBytes(memory: TargetMemory, location: Location, { offset, width }: BitRange) {
  const skipped = offset & 7;
  const size = Math.ceil((skipped + width) / 8);
  const shift = BigInt(memory.endian === 'big' ? size * 8 - skipped - width : skipped);
  return { location: partOf(location, size, offset >> 3), size, shift };
}

export async function readScalar(
  memory: TargetMemory,
  location: Location,
  type: ScalarType,
  bits?: BitRange,
): Promise<Scalar> {
  const field = bits
    ? bitFieldBytes(memory, location, bits)
    : { location, size: scalarSize(type), shift: 0n };
  const bytes = await readBytes(memory, field.location, field.size);
  return fromBits(unpack(bytes, memory.endian) >> field.shift, type, bits?.width);
}

/** Writes a value that already has the type. The bits around a bit-field are read first, and kept. */
export async function writeScalar(
  memory: TargetMemory,
  location: Location,
  type: ScalarType,
  value: Scalar,
  bits?: BitRange,
): Promise<void> {
  const { endian } = memory;
  if (bits) {
    const field = bitFieldBytes(memory, location, bits);
    const old = unpack(await readBytes(memory, field.location, field.size), endian);
    const kept = old & ~(toBits(-1n, type, bits.width) << field.shift);
    const merged = kept | (toBits(value, type, bits.width) << field.shift);
    return writeBytes(memory, field.location, pack(merged, field.size, endian));
  }
  // Compiled code takes a char or a short in a register to be extended to 32 bits.
  if (location.kind === 'register' && typeof value === 'bigint' && scalarSize(type) < REGISTER_SIZE) {
    return writeBytes(memory, location, pack(value, REGISTER_SIZE, endian));
  }
  return writeBytes(memory, location, pack(toBits(value, type), scalarSize(type), endian));
}
