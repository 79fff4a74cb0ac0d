import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useActions } from '../base/actions';
import { request } from '../base/adapter';
import { classes, IconButton } from '../base/components';
import { useEvent, useSaved, useSurroundings } from '../base/hooks';
import { InlineInput } from '../base/inline-input';
import { RateSelect, StaleBanner, useRate } from '../base/live';
import { mount } from '../base/mount';
import { clamp } from '../base/size';
import { ACTION_EVENT, WATCH_EVENT, type WatchAction } from './calls';
import { menuOf, Row, type Part } from './row';
import { readWatches, type WatchRow } from './tree';
import { useValues } from './values';
import './watch.css';

const rowId = (index: number) => `row-${index}`;

function LiveWatch() {
  const { session } = useSurroundings();
  const [watches, setWatches] = useSaved('watches', readWatches);
  const [hertz, setHertz] = useRate(2);
  const [open, setOpen] = useState<ReadonlySet<string>>(new Set());
  const [selected, setSelected] = useState<string>();
  const [editing, setEditing] = useState<{ key: string; part: Part }>();
  const [tree, addInput] = [useRef<HTMLDivElement>(null), useRef<HTMLInputElement>(null)];
  const { rows, hasChanged, error, stale, refresh } = useValues(watches, open, hertz);
  const { act, refusal, dismiss } = useActions(refresh);

  const index = rows.findIndex(({ key }) => key === selected);
  useLayoutEffect(
    () => document.getElementById(rowId(index))?.scrollIntoView({ block: 'nearest' }),
    [selected],
  );

  const add = (expressions: string[]) => setWatches((old) => readWatches([...old, ...expressions]));
  useEvent(WATCH_EVENT, add);

  function toggle({ key, unfolded }: WatchRow) {
    setOpen(new Set(unfolded ? [...open].filter((other) => other !== key) : [...open, key]));
  }

  function remove({ key }: WatchRow) {
    const at = watches.findIndex(({ expression }) => expression === key);
    if (at < 0) return;
    setWatches(watches.toSpliced(at, 1));
    setSelected((watches.at(at + 1) ?? watches[at - 1])?.expression);
  }

  function edit({ key, depth, value }: WatchRow, part: Part) {
    if (part === 'value' ? value?.writable : depth === 0) setEditing({ key, part });
  }

  function endEditing(refocus: boolean) {
    setEditing(undefined);
    if (!refocus) return;
    dismiss();
    tree.current?.focus();
  }

  function commit({ expression }: WatchRow, part: Part, text: string) {
    if (part === 'value') {
      return act(() => request('setExpression', { expression, value: text }).then(() => endEditing(true)));
    }
    const edited = watches.map((one) => (one.expression === expression ? { ...one, expression: text } : one));
    setWatches(readWatches(edited));
    setSelected(text.trim());
    endEditing(true);
  }

  function editorFor(row: WatchRow) {
    if (editing?.key !== row.key) return undefined;
    const { part } = editing;
    const input = (
      <InlineInput
        label={part === 'value' ? `New value of ${row.expression}` : 'Expression'}
        initial={part === 'value' ? (row.value?.text ?? '') : row.expression}
        onCommit={(text) => commit(row, part, text)}
        onCancel={endEditing}
      />
    );
    return { part, input };
  }

  useEvent(ACTION_EVENT, ({ action, key }: WatchAction) => {
    const row = rows.find((one) => one.key === key);
    if (action === 'removeAll') setWatches([]);
    else if (row && action === 'remove') remove(row);
    else if (row) edit(row, action === 'edit' ? 'expression' : 'value');
  });

  function onTreeKey(event: KeyboardEvent) {
    if (event.target !== tree.current || event.ctrlKey || event.metaKey || event.altKey) return;
    const row = rows[Math.max(index, 0)];
    const moveTo = (to: number) => setSelected(rows[clamp(to, 0, rows.length - 1)].key);
    const actions: Record<string, (() => unknown) | undefined> = {
      ArrowUp: () => moveTo(index - 1),
      ArrowDown: () => moveTo(index + 1),
      Home: () => moveTo(0),
      End: () => moveTo(rows.length),
      ArrowRight: () => row.value?.hasChildren && (row.unfolded ? moveTo(index + 1) : toggle(row)),
      ArrowLeft: () => (row.unfolded ? toggle(row) : setSelected(row.parent ?? row.key)),
      Enter: () => (row.value?.writable ? edit(row, 'value') : row.value?.hasChildren && toggle(row)),
      F2: () => edit(row, 'expression'),
      Delete: () => remove(row),
    };
    const action = actions[event.key];
    if (!action) return;
    action();
    event.preventDefault();
    event.stopPropagation();
  }

  function onAddKey({ key }: KeyboardEvent) {
    const input = addInput.current!;
    if (key !== 'Enter') return;
    add([input.value]);
    setSelected(input.value.trim());
    input.value = '';
  }

  return (
    <>
      {refusal}
      <StaleBanner reason={error} hasValues={rows.some(({ value }) => value)} />
      {rows.length === 0 ? (
        <p class="muted">
          Globals and C expressions that you add here are read while the DSP runs. Double-click a value to
          change it.
        </p>
      ) : (
        <div
          ref={tree}
          class={classes('tree', stale && 'stale')}
          role="tree"
          aria-label="Live Watch"
          aria-activedescendant={index < 0 ? undefined : rowId(index)}
          tabIndex={0}
          onFocus={() => index < 0 && setSelected((old) => (old === selected ? rows[0].key : old))}
          onKeyDown={onTreeKey}
          {...(index >= 0 && menuOf(rows[index]))}
        >
          {rows.map((row, i) => (
            <Row
              key={row.key}
              id={rowId(i)}
              row={row}
              selected={i === index}
              changed={hasChanged(row.expression)}
              editor={editorFor(row)}
              onSelect={() => setSelected(row.key)}
              onToggle={() => toggle(row)}
              onEdit={(part) => edit(row, part)}
              onRemove={() => remove(row)}
            />
          ))}
        </div>
      )}
      <footer class="toolbar">
        <input
          ref={addInput}
          aria-label="Add an expression"
          placeholder="Add an expression"
          spellcheck={false}
          onKeyDown={onAddKey}
        />
        <RateSelect hertz={hertz} onChange={setHertz} />
        <IconButton icon="refresh" label="Refresh" disabled={!session} onClick={refresh} />
      </footer>
      {!session && rows.length > 0 && <p class="muted">The values appear during a debug session.</p>}
    </>
  );
}

mount(LiveWatch);
