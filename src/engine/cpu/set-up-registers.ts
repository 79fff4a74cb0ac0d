// The controllers that start-up code programs and then waits for. Their settings change nothing here:
// each register keeps what is written, and each status says that the work is done.
import type { Device } from '../../hpi/device';
import type { ByteRange } from '../../hpi/memory';

type Stored = (offset: number) => number;
/** What a register reads as, where that is not what was written to it. */
type Status = (offset: number, stored: Stored) => number | undefined;

export interface SetUpBlock extends ByteRange {
  status: Status;
}

const PLLCMD = 0x138;
const PLLSTAT = 0x13c;
const LOCKED_AND_STABLE = 0b110;
const pll: Status = (offset) => (offset === PLLSTAT ? LOCKED_AND_STABLE : offset === PLLCMD ? 0 : undefined);

/** PTCMD and PTSTAT show no transition, and each PDSTAT and MDSTAT follows its control register. */
const powerAndSleep: Status = (offset, stored) => {
  if (offset === 0x120 || offset === 0x128) return 0;
  if (offset >= 0x200 && offset < 0x300) return stored(offset + 0x100) & 1;
  return offset >= 0x800 && offset < 0xa00 ? stored(offset + 0x200) & 0x1f : undefined;
};

/** The C6455 enables a peripheral with two bits of PERCFG0, and shows it in three of PERSTAT0 or PERSTAT1. */
const peripheralStates: Status = (offset, stored) => {
  if (offset !== 0x14 && offset !== 0x18) return undefined;
  const [first, count] = offset === 0x14 ? [0, 10] : [10, 2];
  let states = 0;
  for (let index = 0; index < count; index++)
    states |= ((stored(0x08) >> (2 * (first + index))) & 1) << (3 * index);
  return states;
};

const SDSTAT = 0x04;
const INTERFACE_READY = 1 << 2;
const ddr2: Status = (offset) => (offset === SDSTAT ? INTERFACE_READY : undefined);

/** A write-back or an invalidation is over when its word count or its command bit reads 0. */
const cache: Status = (offset) => (offset >= 0x4000 && offset < 0x6000 ? 0 : undefined);

const CALIBRATED = 1 << 15;
const plain: Status = () => undefined;

const BY_REGION: Partial<Record<string, Status>> = {
  'PLL controller': pll,
  'PLL1 controller': pll,
  'PLL2 controller': pll,
  'Power and sleep controller': powerAndSleep,
  'DDR2 controller': ddr2,
  'EMIFA controller': plain,
};

const BY_DEVICE: Partial<Record<string, SetUpBlock[]>> = {
  c6455: [{ address: 0x02ac_0000, size: 0x100, status: peripheralStates }],
  c6748: [
    // The second power and sleep controller, and the DDR2 pins' calibration.
    { address: 0x01e2_7000, size: 0x1000, status: powerAndSleep },
    { address: 0x01e2_c000, size: 4, status: (offset, stored) => stored(offset) | CALIBRATED },
  ],
};

/** Where two overlap, the first counts. */
export function setUpBlocks(device: Device): SetUpBlock[] {
  return [
    { address: 0x0184_0000, size: 0x1_0000, status: cache },
    ...(BY_DEVICE[device.name] ?? []),
    ...device.regions.flatMap(({ name, address, size }) => {
      const status = BY_REGION[name];
      return status ? [{ address, size, status }] : [];
    }),
  ];
}
