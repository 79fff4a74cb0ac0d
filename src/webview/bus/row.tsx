import type { BusRow } from '../../hpi/bus-requests';
import { hex } from '../../hpi/numbers';
import { classes, Icon } from '../base/components';
import { menu } from '../base/menu';
import { accessText, dataText, duration, findingsText, grouped, rowText } from './text';

/** Each column's class, title and meaning. */
const COLUMNS = [
  ['twisty', '', ''],
  ['number', 'Cycle', 'Cycles are numbered from 0. In HPI16 a cycle is both halfwords.'],
  ['time', 'Time (ns)', 'When the cycle began, since the session did.'],
  ['origin', 'Origin', 'Who made the cycle: the flow, or the debugger for its views.'],
  ['access', 'Register', 'HPIC is control, HPIA the address, HPID data, and HPID++ data with autoincrement.'],
  ['data', 'Data', 'What crossed the data lines, and what it means.'],
  ['place', 'Byte address', 'Where the data came from or went, or where HPIA now points.'],
  ['wait', 'Wait', 'How long HRDY held the host, as an estimate.'],
  ['line', 'Line', 'The statement of the flow. A click on a row goes there.'],
];

const ASIDE = "By the engine's second port, which leaves the flow undisturbed.";

export const rowId = (cycle: number) => `row-${cycle}`;

export function menuOf(row: BusRow) {
  return menu({
    hpiText: rowText(row),
    hpiAddress: row.address === undefined ? undefined : hex(row.address),
  });
}

export function Header() {
  return (
    <div class="row header" role="row">
      {COLUMNS.map(([name, title, meaning]) => (
        <span class={name} role="columnheader" title={meaning}>
          {title}
        </span>
      ))}
    </div>
  );
}

interface RowProps {
  row: BusRow;
  selected: boolean;
  focused: boolean;
  onChoose: (extend: boolean) => void;
  onToggle: () => void;
}

export function Row({ row, selected, focused, onChoose, onToggle }: RowProps) {
  const { cycle, burst, count, findings, address, symbol, line, decoded, aside } = row;
  const isHead = burst === 'folded' || burst === 'unfolded';
  const place = address === undefined ? undefined : hex(address);
  const cell = (name: string, title?: string) => ({ class: name, role: 'gridcell' as const, title });
  const isOnTwisty = ({ target }: Event) => isHead && (target as Element).closest('.twisty') !== null;
  return (
    <div
      id={rowId(cycle)}
      class={classes(
        'row',
        row.by,
        burst,
        selected && 'selected',
        focused && 'focused',
        findings && 'finding',
        !place && 'placeless',
      )}
      role="row"
      aria-selected={selected}
      aria-expanded={isHead ? burst === 'unfolded' : undefined}
      onClick={(event) => (isOnTwisty(event) ? onToggle() : onChoose(event.shiftKey))}
      onDblClick={(event) => isHead && !isOnTwisty(event) && onToggle()}
      {...menuOf(row)}
    >
      <span {...cell('twisty')}>
        {isHead && <Icon name={burst === 'folded' ? 'chevron-right' : 'chevron-down'} />}
      </span>
      <span {...cell('number mono')}>{cycle}</span>
      <span {...cell('time mono')}>{grouped(row.time)}</span>
      <span {...cell('origin', aside ? ASIDE : undefined)}>{row.by}</span>
      <span {...cell('access', rowText(row))}>
        <span class={row.write ? 'write' : 'read'}>{accessText(row)}</span>
        {count > 1 && <span class="count">×{grouped(count)}</span>}
      </span>
      <span {...cell('data', findings ? findingsText(row) : [dataText(row), decoded].join(' '))}>
        {findings && (
          <span class="code">
            <Icon name="warning" /> {findings.map(({ code }) => code).join(', ')}{' '}
          </span>
        )}
        <span class="mono">{dataText(row)}</span> <span class="muted">{decoded}</span>
      </span>
      <span {...cell('place', [place, symbol].join(' '))}>
        <span class={classes('mono', symbol && 'named')}>{place} </span>
        <span class="symbol mono">{symbol}</span>
      </span>
      <span {...cell('wait')}>{row.wait > 0 && duration(row.wait)}</span>
      <span {...cell('line', line && `${line.file}:${line.line}`)}>
        {line && <bdi>{`${line.file.split(/[/\\]/).at(-1)}:${line.line}`}</bdi>}
      </span>
    </div>
  );
}
