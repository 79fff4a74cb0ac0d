// The few C6000 opcodes that booting needs, for either writing or recognising a branch.

export const FETCH_PACKET_WORDS = 8;

const MVK = 0x28;
const MVKH = 0x68;
const B_REGISTER = 0x362;
const B_DISPLACEMENT = 0x10;
const NOP_5 = 0x8000;
const SIDE_B = 2;

/** A whole fetch packet, so that no word left in it can be taken for a compact header. It uses B0. */
export function branchTo(target: number): number[] {
  const code = [
    MVK | SIDE_B | ((target & 0xffff) << 7),
    MVKH | SIDE_B | ((target >>> 16) << 7),
    B_REGISTER,
    NOP_5,
  ];
  return [...code, ...new Array<number>(FETCH_PACKET_WORDS - code.length).fill(0)];
}

/** Where the first unconditional branch of a fetch packet goes, if its own words say, as a reset vector's do. */
export function branchTarget(packet: readonly number[], address: number): number | undefined {
  const constants = new Map<number, number>();
  for (const word of packet.filter((word) => word >>> 28 === 0)) {
    const destination = ((word >>> 23) & 31) + (word & SIDE_B ? 32 : 0);
    const constant = (word >>> 7) & 0xffff;
    if ((word & 0x7c) === MVK) {
      constants.set(destination, (constant << 16) >> 16);
    } else if ((word & 0x7c) === MVKH) {
      constants.set(destination, (constant << 16) | ((constants.get(destination) ?? 0) & 0xffff));
    } else if ((word & 0x7c) === B_DISPLACEMENT) {
      return (address + 4 * ((word << 4) >> 11)) >>> 0;
    } else if ((word & 0x0f83_effe) === B_REGISTER) {
      const crossPath = word & 0x1000;
      const target = constants.get(((word >>> 18) & 31) + (crossPath ? 0 : 32));
      return target === undefined ? undefined : target >>> 0;
    }
  }
  return undefined;
}
