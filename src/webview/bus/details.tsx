import { request } from '../base/adapter';
import { Banner } from '../base/components';
import { usePoll } from '../base/hooks';
import { Diagram } from './diagram';
import { rangeOf, type Selection } from './list';
import { findingsText } from './text';

/** The selection's findings, and its timing diagram. */
export function Details({ selection, onClose }: { selection: Selection; onClose: () => void }) {
  const range = rangeOf(selection);
  const { value: drawn, error } = usePoll(() => request('hpi/busWaveform', range), [range.from, range.to], {
    on: [],
  });
  const problem = error ?? (drawn?.cycles.length === 0 ? 'These cycles are no longer kept.' : undefined);
  return (
    <section class="details" aria-label="Selected cycles">
      {selection.focus.findings && <Banner kind="warning">{findingsText(selection.focus)}</Banner>}
      {problem && (
        <Banner kind="info" onClose={onClose}>
          {problem}
        </Banner>
      )}
      {drawn && !problem && (
        <Diagram key={`${drawn.cycles[0].cycle} ${drawn.cycles.length}`} drawn={drawn} onClose={onClose} />
      )}
    </section>
  );
}
