import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { describeError, InputError } from '../../hpi/errors';
import type { ByteRange } from '../../hpi/memory';
import { endOf } from '../../hpi/memory-map';
import { hex } from '../../hpi/numbers';
import { request } from '../base/adapter';
import { toBase64 } from '../base/base64';
import { classes, IconButton } from '../base/components';
import { useSurroundings } from '../base/hooks';
import { clamp } from '../base/size';
import { rangeAt } from './contents';
import { parseCells } from './formats';
import type { Scene } from './row';

const [LEAST_STEP, MOST_STEP] = [1024, 1024 * 1024];
const STEP_MS = 100;

interface Search {
  region: ByteRange;
  from: number;
  bytes: string;
  alignment: number;
  backwards: boolean;
}

/** Goes once round the region, in steps that are short on any link, so that it can be stopped at once. */
async function search(
  { region, from, ...wanted }: Search,
  signal: AbortSignal,
  onProgress: (part: number) => void,
) {
  const split = wanted.backwards ? from : from + 1;
  const legs = [
    { low: split, high: endOf(region) },
    { low: region.address, high: split },
  ];
  let [step, done] = [LEAST_STEP, 0];
  for (const leg of wanted.backwards ? legs.reverse() : legs) {
    while (leg.low < leg.high && !signal.aborted) {
      const size = Math.min(step, leg.high - leg.low);
      const began = Date.now();
      const { address } = await request('hpi/searchMemory', {
        ...wanted,
        address: wanted.backwards ? leg.high - size : leg.low,
        size,
      });
      if (address !== undefined) return address;
      if (wanted.backwards) leg.high -= size;
      else leg.low += size;
      step = clamp(Date.now() - began < STEP_MS ? 4 * step : step / 2, LEAST_STEP, MOST_STEP);
      if (!signal.aborted) onProgress((done += size) / region.size);
    }
  }
  return undefined;
}

interface FindProps {
  scene: Scene;
  from: number;
  input: RefObject<HTMLInputElement | null>;
  onFound: (range: ByteRange) => void;
  onClose: () => void;
}

export function Find({ scene: { format, layout }, from, input, onFound, onClose }: FindProps) {
  const [status, setStatus] = useState<{ text: string; busy?: boolean; failed?: boolean }>();
  const running = useRef<AbortController>(undefined);
  const { visible } = useSurroundings();

  function stop() {
    running.current?.abort();
    setStatus(undefined);
  }
  useLayoutEffect(() => input.current?.focus(), []);
  useLayoutEffect(() => stop, [visible]);

  async function find(backwards: boolean) {
    stop();
    const { signal } = (running.current = new AbortController());
    try {
      const typed = input.current!.value;
      const bytes = parseCells(typed, format, layout.endian);
      const region = rangeAt(layout.regions, from);
      if (!region?.reachable)
        throw new InputError('A search covers the memory that the cursor is in. Go to some first.');
      const alignment = typed.includes('"') ? 1 : format.size;
      const address = await search(
        { region, from, bytes: toBase64(bytes), alignment, backwards },
        signal,
        (part) => setStatus({ text: `Searching ${region.name}: ${Math.floor(100 * part)}%`, busy: true }),
      );
      if (signal.aborted) return;
      setStatus(
        address === undefined
          ? { text: `Not found in ${region.name}`, failed: true }
          : { text: `Found at ${hex(address)}` },
      );
      if (address !== undefined) onFound({ address, size: bytes.length });
    } catch (error) {
      if (!signal.aborted) setStatus({ text: describeError(error), failed: true });
    }
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === 'Enter') void find(event.shiftKey);
    if (event.key === 'Escape') (status?.busy ? stop : onClose)();
  }

  return (
    <div class="toolbar find" role="search">
      <input
        ref={input}
        class="mono"
        aria-label="Find"
        placeholder={format.kind === 'text' ? 'Find text' : `Find ${format.label} values, or "text"`}
        spellcheck={false}
        onKeyDown={onKeyDown}
        onInput={stop}
      />
      <IconButton icon="arrow-up" label="Previous Match (Shift+Enter)" onClick={() => void find(true)} />
      <IconButton icon="arrow-down" label="Next Match (Enter)" onClick={() => void find(false)} />
      {status?.busy ? (
        <IconButton icon="debug-stop" label="Stop Searching (Escape)" onClick={stop} />
      ) : (
        <IconButton icon="close" label="Close (Escape)" onClick={onClose} />
      )}
      <span role="status" class={classes(status?.failed ? 'failed' : 'muted')}>
        {status?.text}
      </span>
    </div>
  );
}
