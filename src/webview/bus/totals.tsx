import type { BusRows } from '../../hpi/bus-requests';
import { Icon } from '../base/components';
import { duration, grouped } from './text';

const MEANING =
  'Of the cycles that are listed. Throughput is their data over the time that they took, idle time left out. Times are estimates, and have not been measured on silicon.';

function throughput(bytesPerSecond: number): string {
  const [size, unit] = bytesPerSecond >= 1e6 ? [1e6, 'MB/s'] : [1e3, 'kB/s'];
  return `${Number((bytesPerSecond / size).toPrecision(3))} ${unit}`;
}

export function Totals({ page: { totals, recorded, dropped } }: { page: BusRows }) {
  const { cycles, waits, waited, bytes, busy } = totals;
  return (
    <span class="totals muted" title={MEANING}>
      {dropped > 0 && (
        <span
          class="dropped"
          title="The view keeps the latest cycles. The trace setting writes every one to a file."
        >
          <Icon name="history" /> {grouped(dropped)} older cycles dropped
        </span>
      )}
      <span>
        {cycles < recorded && `${grouped(cycles)} of `}
        {grouped(recorded)} {recorded === 1 ? 'cycle' : 'cycles'}
      </span>
      {busy > 0 && (
        <span>
          estimated: {grouped(waits)} {waits === 1 ? 'wait' : 'waits'} ({duration(waited)}),{' '}
          {throughput((1e9 * bytes) / busy)}
        </span>
      )}
    </span>
  );
}
