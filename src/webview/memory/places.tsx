import type { MemoryLayout, NamedRange } from '../../hpi/data-requests';
import { hex, plural } from '../../hpi/numbers';
import { rangeAt } from './contents';
import { FORMATS, type CellFormat } from './formats';
import { describeIn, type Scene } from './row';

const CONSTANTS = /const|rodata|init|switch/;

/** Where the view opens: the program's variables, or else its code, or else the DSP's own memory. */
export function homeOf({ sections, regions }: MemoryLayout): number {
  const memory = regions.find(({ name }) => name === 'L2') ?? regions.find(({ reachable }) => reachable);
  return (
    (sections.find(({ isCode, name }) => !isCode && !CONSTANTS.test(name)) ?? sections.at(0) ?? memory)
      ?.address ?? 0
  );
}

export function PlaceSelect({
  layout,
  onChoose,
}: {
  layout: MemoryLayout;
  onChoose: (address: number) => void;
}) {
  const group = (label: string, ranges: NamedRange[]) =>
    ranges.length > 0 && (
      <optgroup label={label}>
        {ranges.map(({ name, address }) => (
          <option value={address}>{`${name}  ${hex(address)}`}</option>
        ))}
      </optgroup>
    );
  return (
    <select
      class="places"
      aria-label="Go to a section or region"
      onChange={({ currentTarget }) => {
        onChoose(Number(currentTarget.value));
        currentTarget.selectedIndex = 0;
      }}
    >
      <option value="" hidden>
        Section
      </option>
      {group('Sections', layout.sections)}
      {group(
        'Regions',
        layout.regions.filter(({ reachable }) => reachable),
      )}
    </select>
  );
}

/** Says where the cursor is, and what else its bytes could mean. */
export function Status({ scene, stale }: { scene: Scene; stale: boolean }) {
  const { cursor, selection, contents, layout, format } = scene;
  const symbol = rangeAt(contents.symbols, cursor);
  const within = [rangeAt(layout.sections, cursor)?.name, rangeAt(layout.regions, cursor)?.name].filter(
    Boolean,
  );
  const { gap } = contents.cell(cursor, format, layout.endian);
  const others = Object.values<CellFormat>(FORMATS).filter(
    (other) => other.size === format.size && other !== format && other.kind !== 'text',
  );
  return (
    <footer class="status">
      <span class="mono">{hex(cursor)}</span>
      {symbol && <span class="mono">{describeIn(symbol, cursor)}</span>}
      {within.length > 0 && <span class="muted">{within.join(' in ')}</span>}
      {selection.size > format.size && <span class="muted">{plural(selection.size, 'byte')} selected</span>}
      {stale && <span class="muted">Stale</span>}
      {gap && gap.kind !== 'blocked' && <span class="why">{gap.reason}</span>}
      <span class="readings">
        {others.map((other) => {
          const { text } = contents.cell(cursor, other, layout.endian);
          return (
            text !== undefined && (
              <span>
                <span class="muted">{other.label}</span> <span class="mono">{text}</span>
              </span>
            )
          );
        })}
      </span>
    </footer>
  );
}
