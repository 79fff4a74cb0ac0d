import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import type { Session } from '../session/session';
import { flag, optional } from '../session/setting-values';
import type { Adapter } from './adapter';
import { addBreakpointRequests } from './breakpoints';
import { addDisassembly } from './disassembly';
import { addDspScopes } from './dsp-scopes';
import { DspStack } from './dsp-stack';
import { DSP_THREAD } from './threads';

export function addDspThread(adapter: Adapter): void {
  const stack = new DspStack(adapter);
  adapter.threads.push({
    id: DSP_THREAD,
    name: 'DSP',
    exists: () => true,
    pause: () => adapter.session.dsp.pause(),
    resume: () => resume(adapter),
    step: (kind, byInstruction) => adapter.session.dsp.step(kind, byInstruction),
    stack: (wanted) => stack.frames(wanted),
    exceptionInfo: () => describeFault(adapter.session),
  });
  adapter.onSession((session) => reportEvents(adapter, session));
  addBreakpointRequests(adapter);
  addDisassembly(adapter);
  addDspScopes(adapter);
}

function reportEvents(adapter: Adapter, { events, dsp, settings }: Session): void {
  // After an exit the session stays, so that the program's results can be looked at.
  const staysAfterExit =
    (optional(settings.raw, 'stopOnExit', flag) ?? !settings.raw.noDebug) || settings.flow;
  events.on('dspStopped', (stop) => {
    // A step that ends at once must still be answered before its stop is reported.
    setImmediate(() => {
      const isReported = dsp.stop === stop && (stop.reason !== 'exit' || staysAfterExit);
      if (isReported) adapter.send('stopped', { ...stop, threadId: DSP_THREAD });
    });
  });
  events.on('dspResumed', () =>
    adapter.send('continued', { threadId: DSP_THREAD, allThreadsContinued: false }),
  );
  dsp.events.on('log', (line) => adapter.say(line));
  dsp.events.on('registerChanged', () => {
    if (adapter.client.supportsInvalidatedEvent !== false) {
      adapter.send('invalidated', { areas: ['stacks', 'variables'], threadId: DSP_THREAD });
    }
  });
  dsp.events.on('exited', (exitCode) => {
    adapter.say(`The program exited with status ${exitCode}.`);
    adapter.send('exited', { exitCode });
    if (!staysAfterExit) adapter.send('terminated');
  });
}

/** A CPU that has ended does not run again, but resuming it still lets the port go on. */
async function resume(adapter: Adapter): Promise<void> {
  const { dsp, target } = adapter.session;
  const isOver = dsp.stop?.reason === 'exit' && target.emulator?.cpu.activity === 'ended';
  await dsp.resume();
  if (isOver && adapter.threads.filter((thread) => thread.exists()).length === 1) adapter.send('terminated');
}

function describeFault({ dsp: { stop } }: Session): DebugProtocol.ExceptionInfoResponse['body'] {
  if (stop?.reason !== 'exception') throw new InputError('The DSP thread has not stopped on an exception.');
  return { exceptionId: 'dsp-fault', description: stop.text, breakMode: 'always' };
}
