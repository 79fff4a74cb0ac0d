import { addressOf } from '../hpi/device';
import { InputError } from '../hpi/errors';
import { hex, parseNumber, plural } from '../hpi/numbers';
import type { FifoWord } from '../hpi/port-state';
import { describeBits, HPIC_FIELDS, PWREMU_FIELDS } from '../hpi/registers';
import type { Adapter } from './adapter';
import type { Container, Row } from './containers';

const UNKNOWN = 'unknown';
const READ_ONLY = { attributes: ['readOnly'] };
const FIELDS = { hpic: HPIC_FIELDS, pwremu: PWREMU_FIELDS };

/** The port's registers, their bits and its FIFOs, in every frame. */
export function addPortScope(adapter: Adapter): void {
  const state = () => adapter.session.port.state();

  const bits = (register: 'hpic' | 'pwremu'): Container => ({
    async rows() {
      const value = (await state())[register];
      return FIELDS[register].map(({ name, mask, meaning, host, cpu }) => ({
        name,
        value: value === null ? UNKNOWN : value & mask ? '1' : '0',
        type: meaning,
        presentationHint: host === 'none' && cpu === 'none' ? READ_ONLY : undefined,
      }));
    },
    set: (name, value) =>
      adapter.session.port.setBit({ register, name, value: parseNumber(value, name, 1) === 1 }),
  });

  const fifo = (which: 'readWords' | 'writeWords'): Container => ({
    rows: async () => (await state())[which].map(fifoRow),
  });

  const port: Container = {
    async rows() {
      const now = await state();
      const register = (name: string, key: 'hpic' | 'pwremu'): Row => {
        const value = now[key];
        const text = value === null ? UNKNOWN : `${hex(value)} (${describeBits(value, FIELDS[key])})`;
        return { name, value: text, children: bits(key) };
      };
      const address = (name: string, value: number | null): Row => {
        if (value === null) return { name, value: UNKNOWN };
        const memoryReference = hex(addressOf(now, value));
        return { name, value: `${hex(value)} (byte address ${memoryReference})`, memoryReference };
      };
      const level = (name: string, key: 'readWords' | 'writeWords'): Row => ({
        name,
        value: `${plural(now[key].length, 'word')}${now.estimated ? ' (estimated)' : ''}`,
        children: now[key].length > 0 ? fifo(key) : undefined,
      });
      return [
        register('HPIC', 'hpic'),
        address('HPIAR', now.hpiar),
        address('HPIAW', now.hpiaw),
        register('PWREMU_MGMT', 'pwremu'),
        level('Read FIFO', 'readWords'),
        level('Write FIFO', 'writeWords'),
      ].map((row) => ({ ...row, presentationHint: READ_ONLY }));
    },
    set(name) {
      throw new InputError(`${name} cannot be set as a whole. Change single bits of HPIC and PWREMU_MGMT.`);
    },
  };

  adapter.scopeProviders.push({
    scopes: () => [{ name: 'HPI Port', presentationHint: 'registers', expensive: false, container: port }],
  });
}

function fifoRow({ address, value }: FifoWord, slot: number): Row {
  return {
    name: `[${slot}]`,
    value: `${value === null ? UNKNOWN : hex(value)} at ${hex(address)}`,
    presentationHint: READ_ONLY,
  };
}
