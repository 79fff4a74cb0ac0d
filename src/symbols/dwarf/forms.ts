import { hex } from '../../hpi/numbers';
import { Form } from './constants';
import type { Cursor } from './cursor';

/** What decides the sizes of values in a unit or a line program. */
export interface Layout {
  version: number;
  addressSize: number;
  offsetSize: 4 | 8;
}

/** An attribute's value as it is stored. Its `kind` says what the number counts, or where it points. */
export type Value =
  | { kind: 'constant'; value: bigint; size?: number }
  | { kind: 'signature'; value: bigint }
  | { kind: 'block'; value: Cursor }
  | { kind: 'text'; value: string }
  | { kind: NumberKind; value: number };

type NumberKind =
  | 'address'
  | 'addressIndex'
  | 'unitReference'
  | 'sectionReference'
  | 'stringOffset'
  | 'lineStringOffset'
  | 'stringIndex'
  | 'sectionOffset'
  | 'listIndex';

/** A count of bytes, or what decides it. For a block, this is the size of its length. */
type Size = number | 'uleb' | 'sleb' | 'address' | 'offset' | 'reference' | 'string';

const FORMS = new Map<number, readonly [Value['kind'], Size]>([
  [Form.addr, ['address', 'address']],
  [Form.addrx, ['addressIndex', 'uleb']],
  [Form.addrx1, ['addressIndex', 1]],
  [Form.addrx2, ['addressIndex', 2]],
  [Form.addrx3, ['addressIndex', 3]],
  [Form.addrx4, ['addressIndex', 4]],
  [Form.block, ['block', 'uleb']],
  [Form.block1, ['block', 1]],
  [Form.block2, ['block', 2]],
  [Form.block4, ['block', 4]],
  [Form.exprloc, ['block', 'uleb']],
  [Form.data1, ['constant', 1]],
  [Form.data2, ['constant', 2]],
  [Form.data4, ['constant', 4]],
  [Form.data8, ['constant', 8]],
  [Form.data16, ['constant', 16]],
  [Form.udata, ['constant', 'uleb']],
  [Form.sdata, ['constant', 'sleb']],
  [Form.flag, ['constant', 1]],
  [Form.flagPresent, ['constant', 0]],
  [Form.implicitConst, ['constant', 0]],
  [Form.string, ['text', 'string']],
  [Form.strp, ['stringOffset', 'offset']],
  [Form.lineStrp, ['lineStringOffset', 'offset']],
  [Form.strx, ['stringIndex', 'uleb']],
  [Form.strx1, ['stringIndex', 1]],
  [Form.strx2, ['stringIndex', 2]],
  [Form.strx3, ['stringIndex', 3]],
  [Form.strx4, ['stringIndex', 4]],
  [Form.ref1, ['unitReference', 1]],
  [Form.ref2, ['unitReference', 2]],
  [Form.ref4, ['unitReference', 4]],
  [Form.ref8, ['unitReference', 8]],
  [Form.refUdata, ['unitReference', 'uleb']],
  [Form.refAddr, ['sectionReference', 'reference']],
  [Form.refSig8, ['signature', 8]],
  [Form.secOffset, ['sectionOffset', 'offset']],
  [Form.loclistx, ['listIndex', 'uleb']],
  [Form.rnglistx, ['listIndex', 'uleb']],
]);

function describeForm(cursor: Cursor, form: number): readonly [Value['kind'], Size] {
  const actual = form === Form.indirect ? cursor.uleb() : form;
  const description = FORMS.get(actual);
  if (!description) throw cursor.damaged(`a value in the unknown form ${hex(actual, 2)}`);
  return description;
}

function readNumber(cursor: Cursor, size: Size, layout: Layout): number {
  if (typeof size === 'number') return cursor.unsigned(size);
  if (size === 'uleb' || size === 'sleb') return cursor.uleb();
  const isAddress = size === 'address' || (size === 'reference' && layout.version === 2);
  return cursor.unsigned(isAddress ? layout.addressSize : layout.offsetSize);
}

export function skipValue(cursor: Cursor, form: number, layout: Layout): void {
  const [kind, size] = describeForm(cursor, form);
  if (kind === 'block') cursor.skip(readNumber(cursor, size, layout));
  else if (kind === 'text') cursor.skipString();
  else if (typeof size === 'number') cursor.skip(size);
  else readNumber(cursor, size, layout);
}

export function readValue(cursor: Cursor, form: number, layout: Layout, implicit = 1n): Value {
  const [kind, size] = describeForm(cursor, form);
  switch (kind) {
    case 'block':
      return { kind, value: cursor.slice(readNumber(cursor, size, layout)) };
    case 'text':
      return { kind, value: cursor.string() };
    case 'signature':
      return { kind, value: cursor.big(8) };
    case 'constant':
      if (typeof size !== 'number') return { kind, value: cursor.bigLeb(size === 'sleb') };
      return size === 0 ? { kind, value: implicit } : { kind, value: cursor.big(size), size };
    default:
      return { kind, value: readNumber(cursor, size, layout) };
  }
}
