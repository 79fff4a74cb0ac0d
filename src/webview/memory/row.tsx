import type { ComponentChildren } from 'preact';
import type { MemoryLayout, NamedRange } from '../../hpi/data-requests';
import { overlaps, type ByteRange } from '../../hpi/memory';
import { hex } from '../../hpi/numbers';
import { classes, Icon } from '../base/components';
import { rangeAt, type Contents } from './contents';
import { charactersOf, FORMATS, type CellFormat } from './formats';
import type { Geometry } from './geometry';

const TONES = 4;

export interface Scene extends Geometry {
  contents: Contents;
  layout: MemoryLayout;
  format: CellFormat;
  cursor: number;
  selection: ByteRange;
  /** Takes the place of the cell at the cursor. */
  editor?: ComponentChildren;
}

export const cellId = (address: number) => `cell-${address}`;

export function describeIn(range: NamedRange, address: number): string {
  return address > range.address ? `${range.name}+${hex(address - range.address, 1)}` : range.name;
}

/** A symbol keeps its colour as the view scrolls. */
function toneOf({ name }: NamedRange): string {
  return `tone-${[...name].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % TONES}`;
}

function Cells({ scene, start, format }: { scene: Scene; start: number; format: CellFormat }) {
  const { contents, layout, rowBytes, selection, cursor, editor } = scene;
  const isMain = format === scene.format;
  const width = charactersOf(format);
  return Array.from({ length: rowBytes / format.size }, (_, i) => {
    const address = start + i * format.size;
    const { text, gap, changed } = contents.cell(address, format, layout.endian);
    const symbol = isMain ? rangeAt(contents.symbols, address) : undefined;
    const starter =
      isMain && contents.symbols.find((one) => overlaps({ ...one, size: 1 }, { address, size: format.size }));
    const selected = overlaps(selection, { address, size: format.size });
    const isCursor = isMain && address === cursor;
    return (
      <span
        id={isMain ? cellId(address) : undefined}
        role="gridcell"
        aria-selected={selected}
        data-address={address}
        title={gap?.reason ?? (symbol ? `${hex(address)}  ${describeIn(symbol, address)}` : hex(address))}
        class={classes(
          'cell',
          changed && 'changed',
          selected && 'selected',
          isCursor && 'cursor',
          gap && (text === undefined ? gap.kind : 'stale'),
          starter && `starts ${toneOf(starter)}`,
          format.kind !== 'text' && /^[0.]+$/.test(text ?? '') && 'zero',
        )}
      >
        {(
          text ?? (gap ? (gap.kind === 'unmapped' ? '-' : '?').repeat(Math.min(width, 2 * format.size)) : '')
        ).padStart(width)}
        {isCursor && editor}
      </span>
    );
  });
}

/** Names what begins in the row. The first row on the screen also names what it is in the middle of. */
function Labels({ scene, start, isFirst }: { scene: Scene; start: number; isFirst: boolean }) {
  const { contents, layout, rowBytes } = scene;
  const row = { address: start, size: rowBytes };
  const beginsHere = ({ address }: NamedRange) => overlaps({ address, size: 1 }, row);
  const symbols = contents.symbols.filter((symbol) => (isFirst ? overlaps(symbol, row) : beginsHere(symbol)));

  const gapAt = (address: number) => contents.cell(address, FORMATS.hex8, layout.endian).gap;
  const words = Array.from({ length: rowBytes / 4 }, (_, i) => start + 4 * i);
  const gap = words.map(gapAt).find((gap, i) => gap && gap.kind !== 'blocked' && gap !== gapAt(words[i] - 1));

  return (
    <span class="labels" role="gridcell">
      {[...layout.regions, ...layout.sections].filter(beginsHere).map(({ name }) => (
        <span class="badge" title={name}>
          {name}
        </span>
      ))}
      {symbols.map((symbol) => (
        <span class={`symbol ${toneOf(symbol)}`} title={`${symbol.name} at ${hex(symbol.address)}`}>
          {describeIn(symbol, start)}
        </span>
      ))}
      {gap && (
        <span class="reason" title={gap.reason}>
          <Icon name={gap.kind === 'guarded' ? 'shield' : 'circle-slash'} /> {gap.reason}
        </span>
      )}
    </span>
  );
}

export function Row({ scene, start, isFirst }: { scene: Scene; start: number; isFirst: boolean }) {
  const { cursor, rowBytes, format, showsText } = scene;
  return (
    <div class="row" role="row">
      <span
        role="rowheader"
        class={classes('address', cursor >= start && cursor < start + rowBytes && 'current')}
      >
        {hex(start).slice(2)}
      </span>
      <span class={format.kind === 'text' ? 'characters' : 'values'}>
        <Cells {...{ scene, start, format }} />
      </span>
      {showsText && (
        <span class="characters" aria-hidden="true">
          <Cells {...{ scene, start }} format={FORMATS.text} />
        </span>
      )}
      <Labels {...{ scene, start, isFirst }} />
    </div>
  );
}
