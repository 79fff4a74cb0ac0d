import type { Device, Region, RegionKind } from './device';
import { InputError } from './errors';

const KIB = 1024;
const MIB = 1024 * KIB;

function region(
  kind: RegionKind,
  name: string,
  address: number,
  size: number,
  more?: Partial<Region>,
): Region {
  return { name, kind, address, size, ...more };
}

const TIMER = { readSideEffects: { 0x10: 'CNTLO' } };
const MCBSP = { readSideEffects: { 0x00: 'DRR' } };
const I2C = { readSideEffects: { 0x18: 'ICDRR', 0x28: 'ICIVR' } };
const UART = { readSideEffects: { 0x00: 'RBR', 0x08: 'IIR', 0x14: 'LSR', 0x18: 'MSR' } };
const DDR2 = { setUpBy: 'DDR2 controller' };

const C645X_REGIONS = [
  region('ram', 'L2', 0x0080_0000, 2 * MIB),
  region('cache', 'L1P', 0x00e0_0000, 32 * KIB),
  region('cache', 'L1D', 0x00f0_0000, 32 * KIB),
  region('private', 'Core registers', 0x0180_0000, 4 * MIB),
  region('private', 'HPI registers', 0x0288_0000, 256),
  region('registers', 'McBSP 0', 0x028c_0000, 256, MCBSP),
  region('registers', 'McBSP 1', 0x0290_0000, 256, MCBSP),
  region('registers', 'Timer 0', 0x0294_0000, 256, TIMER),
  region('registers', 'Timer 1', 0x0298_0000, 256, TIMER),
  region('registers', 'PLL controller', 0x029a_0000, 512),
  region('registers', 'EDMA3', 0x02a0_0000, 32 * KIB),
  region('registers', 'Power and sleep controller', 0x02ac_0000, 4 * KIB),
  region('registers', 'GPIO', 0x02b0_0000, 256),
  region('registers', 'I2C', 0x02b0_4000, 256, I2C),
  region('registers', 'EMIFA controller', 0x7000_0000, 256),
  region('registers', 'DDR2 controller', 0x7800_0000, 256),
  region('ram', 'EMIFA CE2', 0xa000_0000, 8 * MIB),
  region('ram', 'EMIFA CE3', 0xb000_0000, 8 * MIB),
  region('ram', 'EMIFA CE4', 0xc000_0000, 8 * MIB),
  region('ram', 'EMIFA CE5', 0xd000_0000, 8 * MIB),
  region('ram', 'DDR2', 0xe000_0000, 512 * MIB, DDR2),
];

const C6457: Device = {
  name: 'c6457',
  widths: [32, 16],
  hcntl: ['hpic', 'hpid++', 'hpia', 'hpid'],
  hpiaUnit: 'word',
  hpiarSelect: 1,
  hrdyBit: true,
  cpuMegahertz: 1000,
  hpiClockDivider: 6,
  writeTimeoutClocks: 256,
  hpiBoot: true,
  memoryNeedsSetUp: false,
  unmappedHangs: false,
  registerBase: 0x0288_0000,
  dspintEvent: 15,
  boot: { kind: 'branch', address: 0x0080_0000 },
  regions: [
    ...C645X_REGIONS,
    region('registers', 'Chip registers', 0x0288_0800, KIB),
    region('private', 'Boot ROM', 0x3c00_0000, 64 * KIB),
  ],
};

const C6455: Device = {
  ...C6457,
  name: 'c6455',
  regions: [
    ...C645X_REGIONS,
    region('private', 'Boot ROM', 0x0010_0000, 32 * KIB),
    region('registers', 'PLL2 controller', 0x029c_0000, 512),
    region('registers', 'Chip registers', 0x02a8_0000, 256),
  ],
};

const C6748: Device = {
  ...C6457,
  name: 'c6748',
  widths: [16],
  hpiaUnit: 'byte',
  hrdyBit: false,
  cpuMegahertz: 300,
  hpiClockDivider: 2,
  registerBase: 0x01e1_0000,
  dspintEvent: 34,
  boot: { kind: 'entry-word', address: 0x1180_0000 },
  regions: [
    region('private', 'Core registers', 0x0180_0000, 4 * MIB),
    region('registers', 'Power and sleep controller', 0x01c1_0000, 4 * KIB),
    region('registers', 'PLL controller', 0x01c1_1000, 4 * KIB),
    region('registers', 'Chip registers', 0x01c1_4000, 4 * KIB),
    region('registers', 'Timer 0', 0x01c2_0000, 256, TIMER),
    region('registers', 'I2C', 0x01c2_2000, 256, I2C),
    region('registers', 'UART 0', 0x01c4_2000, 256, UART),
    region('private', 'HPI registers', 0x01e1_0000, 256),
    region('registers', 'PLL1 controller', 0x01e1_a000, 4 * KIB),
    region('registers', 'GPIO', 0x01e2_6000, 256),
    region('private', 'Boot ROM', 0x1170_0000, MIB),
    region('ram', 'L2', 0x1180_0000, 256 * KIB),
    region('cache', 'L1P', 0x11e0_0000, 32 * KIB),
    region('cache', 'L1D', 0x11f0_0000, 32 * KIB),
    region('registers', 'EMIFA controller', 0x6800_0000, 256),
    region('ram', 'Shared RAM', 0x8000_0000, 128 * KIB),
    region('registers', 'DDR2 controller', 0xb000_0000, 256),
    region('ram', 'DDR2', 0xc000_0000, 256 * MIB, DDR2),
  ],
};

export const DEVICES: readonly Device[] = [C6457, C6455, C6748];
export const DEFAULT_DEVICE = C6457;

export function findDevice(name: string): Device {
  const device = DEVICES.find((candidate) => candidate.name === name.toLowerCase());
  if (device) return device;
  throw new InputError(`Unknown device "${name}". The devices are ${DEVICES.map((d) => d.name).join(', ')}.`);
}
