import type { ComponentChildren } from 'preact';
import { hex } from '../../hpi/numbers';
import { classes, Icon, IconButton } from '../base/components';
import { menu } from '../base/menu';
import type { WatchRow } from './tree';

const INDENT = 8;

export type Part = 'expression' | 'value';

export function menuOf({ key, depth, expression, value }: WatchRow) {
  return menu({
    hpiRow: key,
    hpiIsWatch: depth === 0,
    hpiWritable: value?.writable,
    hpiText: value?.text,
    hpiAddress: value?.memoryReference,
    hpiSignal: value?.number !== undefined || value?.array ? { expression } : undefined,
  });
}

interface RowProps {
  id: string;
  row: WatchRow;
  selected: boolean;
  changed: boolean;
  /** Takes the place of the part that is being edited. */
  editor?: { part: Part; input: ComponentChildren };
  onSelect: () => void;
  onToggle: () => void;
  onEdit: (part: Part) => void;
  onRemove: () => void;
}

export function Row({ id, row, selected, changed, editor, onSelect, onToggle, onEdit, onRemove }: RowProps) {
  const { depth, name, expression, value, error, unfolded } = row;
  const isNumber = value?.number !== undefined;
  const place = value?.address === undefined ? '' : ` at ${hex(value.address)}`;
  const isOnValue = ({ target }: Event) => (target as Element).closest('.value') !== null;
  return (
    <div
      id={id}
      class={classes('row', selected && 'selected')}
      style={{ paddingLeft: `${(depth + 1) * INDENT}px` }}
      role="treeitem"
      aria-level={depth + 1}
      aria-selected={selected}
      aria-expanded={value?.hasChildren ? unfolded : undefined}
      onPointerDown={onSelect}
      onClick={({ detail }) => value?.hasChildren && !editor && detail === 1 && onToggle()}
      onDblClick={(event) =>
        onEdit(value?.writable && (depth > 0 || isOnValue(event)) ? 'value' : 'expression')
      }
      {...menuOf(row)}
    >
      <span class="twisty">
        {value?.hasChildren && <Icon name={unfolded ? 'chevron-down' : 'chevron-right'} />}
      </span>
      {editor?.part !== 'expression' && (
        <span class="name mono" title={value ? `${expression}\n${value.type}${place}` : expression}>
          {name}
          {(value ?? error) && ' ='}
        </span>
      )}
      {editor?.input ?? (
        <span
          class={classes('value mono', isNumber && 'number', error && 'error')}
          title={error ?? value?.text}
        >
          <span class={classes(changed && !unfolded && 'changed')}>{error ?? value?.text}</span>
        </span>
      )}
      {depth === 0 && !editor && (
        <span class="actions" onClick={(event) => event.stopPropagation()}>
          <IconButton icon="close" label={`Remove ${name}`} onClick={onRemove} />
        </span>
      )}
    </div>
  );
}
