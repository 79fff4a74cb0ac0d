import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { MemoryLayout } from '../../hpi/data-requests';
import { endOf } from '../../hpi/memory-map';
import { ADDRESS_SPACE, hex } from '../../hpi/numbers';
import { useActions } from '../base/actions';
import { request } from '../base/adapter';
import { Banner, IconButton, NoSession } from '../base/components';
import { caller } from '../base/connection';
import { useEvent, useSaved, useSurroundings } from '../base/hooks';
import { RateSelect, StaleBanner, useLive, useRate } from '../base/live';
import { mount } from '../base/mount';
import { ROW_HEIGHT, Scroller } from '../base/scroller';
import { Select } from '../base/select';
import { useSize } from '../base/size';
import { keyOf, textOrNone } from '../base/stored';
import { COPY_EVENT, GO_TO_EVENT, type MemoryCalls } from './calls';
import { Contents } from './contents';
import { selectionText } from './copy';
import { Find } from './find';
import { FORMATS } from './formats';
import { fitRow } from './geometry';
import { Grid } from './grid';
import './memory.css';
import { homeOf, PlaceSelect, Status } from './places';
import { usePosition } from './position';

const call = caller<MemoryCalls>('extension');

const RULER = '0'.repeat(10);
/** A flow may load another program at any time. */
const LAYOUT_HERTZ = 0.5;

/** Where the view is to go. A new object is a new wish, even for the same place. */
interface Wish {
  expression: string;
  /** It is left from an earlier session, and the user need not hear if it means nothing in this one. */
  isOld?: boolean;
}

function Memory({
  layout,
  wish,
  onWish,
}: {
  layout: MemoryLayout;
  wish: Wish;
  onWish: (wish: Wish) => void;
}) {
  const [formatName, setFormatName] = useSaved('format', keyOf(FORMATS, 'hex32'));
  const [hertz, setHertz] = useRate(2);
  const [finding, setFinding] = useState(false);
  const [placed, setPlaced] = useState(false);
  const [measure, area] = useSize();
  const [measureRuler, ruler] = useSize();
  const grid = useRef<HTMLDivElement>(null);
  const [goToInput, findInput] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)];

  const format = FORMATS[formatName];
  const geometry = fitRow((area.width / ruler.width) * RULER.length, format);
  const { rowBytes } = geometry;
  const pageRows = Math.max(Math.floor(area.height / ROW_HEIGHT), 1);
  const rows = placed ? Math.ceil(area.height / ROW_HEIGHT) : 0;
  const position = usePosition({ cellBytes: format.size, rowBytes, rows: pageRows });
  const { top, cursor, selection } = position;

  const last = useRef(new Contents());
  const load = async () =>
    (last.current = new Contents(
      await request('hpi/memoryWindow', { address: top, size: rows * rowBytes }),
      last.current,
    ));
  const {
    value: contents = last.current,
    error,
    stale,
    refresh,
  } = useLive(load, [top, rows, rowBytes], hertz);
  const scene = { ...geometry, contents, layout, format, cursor, selection };
  const { act, refusal } = useActions(refresh);

  async function goTo({ expression, isOld }: Wish) {
    try {
      const { address, size } = await call('locate', expression);
      position.reveal({ address, size: size || 1 });
      goToInput.current!.value = expression;
      if (!isOld) grid.current?.focus();
    } catch (failure) {
      if (!placed) position.reveal({ address: homeOf(layout), size: 1 });
      if (!isOld) throw failure;
    } finally {
      setPlaced(true);
    }
  }
  useLayoutEffect(() => act(() => goTo(wish)), [wish]);

  const copy = () => act(async () => call('copy', await selectionText(scene)));
  useEvent(COPY_EVENT, copy);

  function onKeyDown(event: KeyboardEvent) {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || !['f', 'g'].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key === 'f') setFinding(true);
    const { current: input } = event.key === 'f' ? findInput : goToInput;
    input?.focus();
    input?.select();
  }

  function closeFind() {
    setFinding(false);
    grid.current?.focus();
  }

  const marks = layout.regions
    .filter(({ reachable }) => reachable)
    .map((region) => ({ from: region.address / rowBytes, to: endOf(region) / rowBytes }));
  return (
    <main onKeyDown={onKeyDown}>
      <header class="toolbar">
        <input
          ref={goToInput}
          class="go-to mono"
          aria-label="Go to"
          placeholder="Go to an address or expression"
          spellcheck={false}
          onKeyDown={({ key, currentTarget: { value } }) =>
            key === 'Enter' && value.trim() && onWish({ expression: value })
          }
        />
        <PlaceSelect layout={layout} onChoose={(address) => onWish({ expression: hex(address) })} />
        <Select label="Format" value={formatName} options={FORMATS} onChange={setFormatName} />
        <RateSelect hertz={hertz} onChange={setHertz} />
        <IconButton icon="refresh" label="Refresh" onClick={refresh} />
        <IconButton icon="search" label="Find" pressed={finding} onClick={() => setFinding(!finding)} />
        <IconButton icon="copy" label="Copy Selection" onClick={copy} />
      </header>
      {finding && (
        <Find
          scene={scene}
          from={position.exact}
          input={findInput}
          onFound={position.reveal}
          onClose={closeFind}
        />
      )}
      {refusal}
      <StaleBanner reason={error ?? contents.blocked} hasValues={contents.hasValues} />
      <Scroller
        {...{ pageRows, measure, marks }}
        rowCount={ADDRESS_SPACE / rowBytes}
        top={top / rowBytes}
        onScroll={(row) => position.scrollTo(row * rowBytes)}
      >
        <div class="ruler" ref={measureRuler} aria-hidden="true">
          {RULER}
        </div>
        <Grid {...{ scene, position, pageRows, rows, stale, act }} element={grid} onCopy={copy} />
      </Scroller>
      {placed && <Status scene={scene} stale={stale} />}
    </main>
  );
}

function MemoryView() {
  const { session } = useSurroundings();
  const [expression, saveExpression] = useSaved('expression', textOrNone);
  const [wish, setWish] = useState<Wish>({ expression, isOld: true });
  const { value: layout, error } = useLive(() => request('hpi/memoryLayout'), [], LAYOUT_HERTZ);

  function onWish(next: Wish) {
    saveExpression(next.expression);
    setWish(next);
  }
  useEvent(GO_TO_EVENT, (expression: string) => onWish({ expression }));
  useLayoutEffect(() => () => setWish((old) => (session ? { ...old, isOld: true } : old)), [session?.key]);

  if (!session) {
    return (
      <NoSession icon="file-binary">
        The DSP's memory appears here during a debug session, with its symbols, and stays live while the
        program runs.
      </NoSession>
    );
  }
  if (!layout) return error ? <Banner kind="error">{error}</Banner> : null;
  return <Memory key={session.key} {...{ layout, wish, onWish }} />;
}

mount(MemoryView);
