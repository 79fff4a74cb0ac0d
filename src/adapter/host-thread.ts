import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeFailure } from '../flow/finding-log';
import { formatMessage, type FlowError } from '../flow/problem';
import { InputError, TargetError } from '../hpi/errors';
import type { HostThread } from '../session/flow/host-thread';
import type { Stepper } from '../session/flow/stepper';
import type { Session } from '../session/session';
import type { Adapter } from './adapter';
import { addFindings, sayAt, sendToProblems } from './findings';
import { addFlowBreakpoints } from './flow-breakpoints';
import { addFlowVariables } from './flow-variables';
import { lineShift } from './sources';
import { HOST_THREAD, type FrameView } from './threads';

/** The flow as thread 2, with its breakpoints, variables and findings. */
export function addHostThread(adapter: Adapter): void {
  const interruptConsole = addFlowVariables(adapter);
  addFlowBreakpoints(adapter);
  addFindings(adapter);

  const stepper = async () => {
    await interruptConsole();
    const { stepper } = adapter.session.host!;
    if (!stepper) throw new TargetError('The flow is being run without debugging.');
    return stepper;
  };
  adapter.threads.push({
    id: HOST_THREAD,
    name: 'Host',
    exists: () => adapter.session.host?.finished === false,
    pause: async () => (await stepper()).pause(),
    resume: async () => (await stepper()).resume(),
    step: async (kind, byInstruction) => (await stepper()).step(kind, byInstruction),
    stack: async () => stackOf(adapter, adapter.session.host!),
    exceptionInfo: () => describeException(adapter.session),
  });
  adapter.onSession((session) => {
    session.events.on(
      'connected',
      () => session.host?.stepper && reportStops(adapter, session, session.host.stepper),
    );
  });
}

/** Runs the flow to its end. A debug session then goes on with the DSP, and a run without debugging ends. */
export async function runFlow(adapter: Adapter, session: Session, host: HostThread): Promise<void> {
  for (const problem of session.flowProblems) sayAt(adapter, formatMessage(problem, problem), problem);
  adapter.send('thread', { reason: 'started', threadId: HOST_THREAD });
  const failure = await host.run();
  if (host.finished) return;
  session.findings.tell();
  if (failure) reportFailure(adapter, failure);
  if (failure) await host.stepper?.stopOnFailure(failure);
  if (host.finished) return;

  host.end();
  adapter.send('thread', { reason: 'exited', threadId: HOST_THREAD });
  if (!host.stepper) {
    adapter.send('exited', { exitCode: failure ? 1 : 0 });
    return adapter.send('terminated');
  }
  adapter.say('The flow has ended. The session goes on with the DSP.');
  session.runFree();
  session.events.emit('portChanged');
}

function reportFailure(adapter: Adapter, failure: FlowError): void {
  const { at, code, message } = failure;
  sayAt(adapter, describeFailure(failure).join('\n'), at);
  sendToProblems(adapter, at, { code, severity: 'error', message });
}

function reportStops(adapter: Adapter, session: Session, stepper: Stepper): void {
  stepper.events.on('stopped', (stop) => {
    const { exception, ...body } = stop;
    // A step that ends at once must still be answered before its stop is reported.
    setImmediate(() => {
      if (stepper.stop !== stop || adapter.current !== session) return;
      adapter.send('stopped', {
        ...body,
        text: exception?.message,
        threadId: HOST_THREAD,
        allThreadsStopped: false,
      });
    });
  });
  stepper.events.on('resumed', () =>
    adapter.send('continued', { threadId: HOST_THREAD, allThreadsContinued: false }),
  );
  stepper.events.on('log', (line) => adapter.say(line));
  session.events.on('dspResumed', () => {
    if (!stepper.stop || stepper.lent || !session.target.emulator || session.port.held) return;
    adapter.say(
      "The Host thread is stopped, and with it the engine's clock. The DSP moves as the flow does.",
    );
  });
}

function stackOf(adapter: Adapter, { interpreter }: HostThread): FrameView[] {
  const firstColumn = adapter.client.columnsStartAt1 === false ? 0 : 1;
  return interpreter.frames.toReversed().flatMap((frame) => {
    if (!frame.statement) return [];
    const { file, line, start } = frame.statement;
    const source = { name: path.basename(file), path: path.resolve(file) };
    const name = frame.proc ?? (frame === interpreter.frames[0] ? '(flow)' : '(include)');
    return { name, source, line: line - lineShift(adapter), column: start + firstColumn };
  });
}

function describeException({ host }: Session): DebugProtocol.ExceptionInfoResponse['body'] {
  const exception = host?.stepper?.stop?.exception;
  if (!exception) throw new InputError('The Host thread has not stopped on an exception.');
  return { exceptionId: exception.code, description: exception.message, breakMode: 'always' };
}
