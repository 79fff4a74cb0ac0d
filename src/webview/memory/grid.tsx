import type { RefObject } from 'preact';
import { useState } from 'preact/hooks';
import { ADDRESS_SPACE, hex } from '../../hpi/numbers';
import type { Act } from '../base/actions';
import { request } from '../base/adapter';
import { toBase64 } from '../base/base64';
import { classes } from '../base/components';
import { InlineInput } from '../base/inline-input';
import { menu } from '../base/menu';
import { parseCells, type CellFormat } from './formats';
import { alignDown } from './geometry';
import type { Position } from './position';
import { cellId, Row, type Scene } from './row';

interface GridProps {
  scene: Omit<Scene, 'editor'>;
  position: Position;
  pageRows: number;
  /** One more than `pageRows`, where a part of it shows. */
  rows: number;
  stale: boolean;
  element: RefObject<HTMLDivElement | null>;
  act: Act;
  onCopy: () => void;
}

function watchExpression(address: number, { kind, size, float, signed, q }: CellFormat): string {
  const integer = `${signed ? (size === 1 ? 'signed ' : '') : 'unsigned '}${{ 1: 'char', 2: 'short', 4: 'int' }[size] ?? 'long long'}`;
  const type = float ? (size === 4 ? 'float' : 'double') : kind === 'text' ? 'char' : integer;
  return `*(${type} *)${hex(address)}${kind === 'hex' ? ',x' : q ? `,q${q}` : ''}`;
}

function addressUnder({ target }: Event): number | undefined {
  const address = (target as HTMLElement).dataset.address;
  return address === undefined ? undefined : Number(address);
}

export function Grid({ scene, position, pageRows, rows, stale, element, act, onCopy }: GridProps) {
  const { format, rowBytes, cursor, selection, contents, layout } = scene;
  const [editing, setEditing] = useState<{ initial: string; typed: boolean }>();
  const { text } = contents.cell(cursor, format, layout.endian);

  function edit(typed?: string) {
    position.moveTo(cursor);
    setEditing({
      initial: typed ?? (format.kind === 'text' ? '' : (text ?? '')),
      typed: typed !== undefined,
    });
  }

  function endEditing(refocus: boolean) {
    setEditing(undefined);
    if (refocus) element.current?.focus();
  }

  function commit(input: string) {
    act(async () => {
      const bytes = parseCells(input, format, layout.endian);
      await request('writeMemory', { memoryReference: hex(cursor), data: toBase64(bytes) });
      endEditing(true);
      position.moveTo(cursor + bytes.length);
    });
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== element.current || event.altKey) return;
    const isShortcut = event.ctrlKey || event.metaKey;
    const rowStart = alignDown(cursor, rowBytes);
    const target: Record<string, number | undefined> = {
      ArrowLeft: cursor - format.size,
      ArrowRight: cursor + format.size,
      ArrowUp: cursor - rowBytes,
      ArrowDown: cursor + rowBytes,
      PageUp: cursor - pageRows * rowBytes,
      PageDown: cursor + pageRows * rowBytes,
      Home: isShortcut ? 0 : rowStart,
      End: (isShortcut ? ADDRESS_SPACE : rowStart + rowBytes) - format.size,
    };
    const address = target[event.key];
    if (address !== undefined) position.moveTo(address, event.shiftKey);
    else if (isShortcut && event.key === 'c') onCopy();
    else if (event.key === 'Enter' || event.key === 'F2') edit();
    else if (event.key.length === 1 && !isShortcut) edit(event.key);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function onPointerDown(event: PointerEvent) {
    const address = addressUnder(event);
    if (address === undefined) return;
    const keepsSelection =
      event.button !== 0 && address >= selection.address && address < selection.address + selection.size;
    if (!keepsSelection) position.moveTo(address, event.shiftKey);
  }

  function onPointerOver(event: PointerEvent) {
    const address = addressUnder(event);
    if (event.buttons === 1 && address !== undefined && !editing) position.moveTo(address, true);
  }

  const editor = editing && (
    <InlineInput {...editing} label={`New value at ${hex(cursor)}`} onCommit={commit} onCancel={endEditing} />
  );
  const count = selection.size > format.size ? selection.size / format.size : undefined;
  return (
    <div
      ref={element}
      class={classes('grid', stale && 'stale')}
      role="grid"
      aria-label="Memory"
      aria-activedescendant={cellId(cursor)}
      tabIndex={0}
      onDblClick={(event) => addressUnder(event) !== undefined && edit()}
      {...{ onKeyDown, onPointerDown, onPointerOver }}
      {...menu({
        hpiSelection: true,
        hpiWatch: watchExpression(cursor, format),
        hpiSignal: { expression: hex(selection.address), type: format.plotsAs, count },
      })}
    >
      {Array.from({ length: rows }, (_, i) => position.top + i * rowBytes)
        .filter((start) => start < ADDRESS_SPACE)
        .map((start, i) => (
          <Row key={start} scene={{ ...scene, editor }} start={start} isFirst={i === 0} />
        ))}
    </div>
  );
}
