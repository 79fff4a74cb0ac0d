import type { Gap, MemoryWindow, NamedRange } from '../../hpi/data-requests';
import type { ByteRange, Endian } from '../../hpi/memory';
import { endOf } from '../../hpi/memory-map';
import { fromBase64 } from '../base/base64';
import { changeNow, isRecent, type Change } from '../base/live';
import { showCell, type CellFormat } from './formats';

/** With both a value and a gap, the value is the last that was seen, and stale. */
interface Byte {
  value?: number;
  gap?: Gap;
  change?: Change;
}

export interface Cell {
  /** Absent until the bytes have been read. */
  text?: string;
  gap?: Gap;
  changed: boolean;
}

export function rangeAt<Range extends ByteRange>(
  ranges: readonly Range[],
  address: number,
): Range | undefined {
  return ranges.find((range) => range.address <= address && address < endOf(range));
}

/** The bytes on the screen, and how they differ from those that were there before. */
export class Contents {
  readonly symbols: NamedRange[];
  /** Why the port could not fetch memory that is there. */
  readonly blocked?: string;
  private readonly bytes = new Map<number, Byte>();

  constructor({ spans, symbols }: MemoryWindow = { spans: [], symbols: [] }, before?: Contents) {
    this.symbols = symbols;
    const now = changeNow();
    for (const span of spans) {
      const gap = 'gap' in span ? span.gap : undefined;
      const data = 'data' in span ? fromBase64(span.data) : undefined;
      if (gap?.kind === 'blocked') this.blocked = gap.reason;
      for (let i = 0; i < span.size; i++) {
        const old = before?.bytes.get(span.address + i);
        const value = data?.[i] ?? old?.value;
        const differs = old?.value !== undefined && old.value !== value;
        this.bytes.set(span.address + i, { value, gap, change: differs ? now : old?.change });
      }
    }
  }

  get hasValues(): boolean {
    return [...this.bytes.values()].some(({ value }) => value !== undefined);
  }

  cell(address: number, format: CellFormat, endian: Endian): Cell {
    const bytes = Array.from({ length: format.size }, (_, i) => this.bytes.get(address + i) ?? {});
    const values = bytes.flatMap(({ value }) => value ?? []);
    return {
      text: values.length === format.size ? showCell(values, format, endian) : undefined,
      gap: bytes.find(({ gap }) => gap)?.gap,
      changed: bytes.some(({ change }) => isRecent(change)),
    };
  }
}
