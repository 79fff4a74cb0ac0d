import type { Access, Handshake } from '../hpi/bus';
import type { CpuSideRegister } from '../hpi/registers';

// The words of the language, each with what completion and hovers say about it.

export const KEYWORDS = {
  device: ['device NAME', 'The device, unless a launch attribute or a flag names another.'],
  width: ['width 16|32', 'HPI16 or HPI32, unless a launch attribute or a flag says otherwise.'],
  endian: ['endian little|big', "The DSP's byte order, unless a launch attribute or a flag says otherwise."],
  memory: ['memory START:SIZE | "link.cmd"', "Adds RAM to the device's memory map."],
  write: ['write REGISTER value, ...', 'Sends one write cycle for each value, and nothing else.'],
  read: ['read REGISTER', 'Sends one read cycle. It is an operand, or a statement of its own.'],
  handshake: ['handshake pin|poll|none', 'Says how the host waits for HRDY from here on.'],
  delay: ['delay TIME', 'Lets time pass with the bus idle. The units are `ns`, `us`, `ms` and `s`.'],
  wait: ['wait hint|condition within TIME', 'Waits for HINT or polls a condition, and fails after the time.'],
  reset: ['reset', "Pulses the DSP's hardware reset. The port's registers are cleared; memory stays."],
  load: ['load "app.out"', 'Writes every section and reads it back. With no file, it loads `program`.'],
  start: ['start', "Starts what was loaded, by the device's boot handshake."],
  dspint: ['dspint', 'Sets DSPINT, keeping the mode bits of HPIC.'],
  ack: ['ack', 'Clears HINT, keeping the mode bits of HPIC.'],
  cpu: ['cpu ACCESS', 'Makes the DSP do the access, with no HPI cycle. It needs the engine.'],
  suspend: ['suspend', 'Halts the CPU as an emulator would. FREE and SOFT decide what the port does.'],
  resume: ['resume', 'Ends an emulation suspend.'],
  expect: ['expect condition, "message"', 'Fails the flow if the condition is false, and shows its values.'],
  print: ['print value, ...', 'Writes the values, separated by spaces. `hex(value)` gives hexadecimal.'],
  let: [
    'let name = value',
    'Declares a flow variable: a signed 64-bit integer, seen to the end of its block.',
  ],
  if: ['if condition { ... } else { ... }', 'Runs the first block if the condition is not 0.'],
  while: ['while condition { ... }', 'Runs the block for as long as the condition is not 0.'],
  repeat: ['repeat count { ... }', 'Runs the block that many times.'],
  break: ['break', 'Leaves the innermost loop.'],
  continue: ['continue', 'Goes on to the next round of the innermost loop.'],
  proc: ['proc name(a, b) { ... }', 'Declares a procedure, which any file of the flow can call.'],
  return: ['return value', 'Leaves the procedure, with or without a value.'],
  include: ['include "board.hpi"', "Runs another file's statements here, and shares its names."],
} as const satisfies Record<string, readonly [usage: string, meaning: string]>;

export type Keyword = keyof typeof KEYWORDS;

export const HOST_REGISTERS: Record<Access, string> = {
  hpic: 'The control register. Every write reloads HWOB, DUALHPIA and HPIARWSEL, so it must repeat them.',
  hpia: 'The address register. Writing it flushes the FIFOs. On the C6457 and C6455 it counts words, not bytes.',
  hpid: 'Data at HPIA, which stays as it is. A read fetches the word afresh; a write goes to memory singly.',
  'hpid++':
    'Data at HPIA, which then moves on a word. Reads prefetch eight words; writes are posted in fours.',
};

export const CPU_REGISTERS: Record<CpuSideRegister, string> = {
  hpic: 'The control register from the DSP. Writing 1 sets HINT, and clears DSPINT. Every write reloads HPIRST.',
  hpiar: "The address that the port's DMA reads from. The CPU can only read it.",
  hpiaw: "The address that the port's DMA writes to. The CPU can only read it.",
  pwremu: 'PWREMU_MGMT, whose FREE and SOFT bits decide what the port does in an emulation suspend.',
};

export const HALVES = {
  first: 'Just the first strobe of an HPI16 cycle, with HHWIL at 0.',
  second: 'Just the second strobe of an HPI16 cycle, with HHWIL at 1.',
};

export const HANDSHAKES: Record<Handshake, string> = {
  pin: 'The host stretches each strobe until the HRDY pin shows ready.',
  poll: 'The host reads HPIC until its HRDY bit is 1, before each data cycle and HPIA write.',
  none: 'The host does not wait, so a cycle that the port is not ready for is lost.',
};

export const LOAD_OPTIONS = {
  at: 'The byte address for a file that carries none, such as a raw binary.',
  entry: 'The entry point, for a file that carries none or in place of its own.',
  symbols: 'An executable that gives the names and types which a boot file lacks.',
  format: 'Reads the file as this format, where its content could be two things.',
  order: "The order of the bytes in a boot file's 32-bit words: `little` or `big`.",
};

export const PORT_FIELDS = {
  readFifo: 'How many words the read FIFO holds.',
  writeFifo: 'How many words are posted in the write FIFO.',
  hpiar: 'The read address register.',
  hpiaw: 'The write address register.',
  hint: '1 while HINT is asserted.',
  dmaHalted: "1 while an emulation suspend has halted the port's DMA.",
  time: 'Nanoseconds since the session began.',
};

export type PortField = keyof typeof PORT_FIELDS;

/** A board's wiring shows these two. The rest are inside the chip. */
export const PORT_FIELDS_ON_BOARD: readonly PortField[] = ['hint', 'time'];

export const NANOSECONDS_IN = { ns: 1, us: 1e3, ms: 1e6, s: 1e9 };

export function wordsOf<Word extends string>(table: Record<Word, unknown>): Word[] {
  return Object.keys(table) as Word[];
}

export function isWordOf<Word extends string>(table: Record<Word, unknown>, text: string): text is Word {
  return Object.hasOwn(table, text);
}
