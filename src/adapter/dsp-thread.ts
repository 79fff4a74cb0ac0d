import { hex } from '../hpi/numbers';
import type { Adapter } from './adapter';
import { DSP_THREAD } from './threads';

export function addDspThread(adapter: Adapter): void {
  adapter.threads.push({
    id: DSP_THREAD,
    name: 'DSP',
    exists: () => true,
    pause: () => adapter.session.dsp.pause(),
    resume: () => adapter.session.dsp.resume(),
    async stack() {
      const { target, program } = adapter.session;
      const pc = (await target.control.registers()).get('PC')!;
      return [{ name: program.names.describeAddress(pc) ?? hex(pc), line: 0, column: 0 }];
    },
  });
  adapter.onSession(({ events }) => {
    events.on('dspStopped', (stop) => adapter.send('stopped', { ...stop, threadId: DSP_THREAD }));
    events.on('dspResumed', () =>
      adapter.send('continued', { threadId: DSP_THREAD, allThreadsContinued: false }),
    );
  });
}
