import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import type { StepKind } from '../session/dsp/steps';
import type { Adapter } from './adapter';

export const DSP_THREAD = 1;
export const HOST_THREAD = 2;

/** A frame's id says which thread it belongs to and how deep it lies, and so outlives a stop. */
const FRAME_IDS_PER_THREAD = 1000;

export interface FrameKey {
  threadId: number;
  /** 0 is the innermost frame. */
  depth: number;
}

export type { StepKind };

export type FrameView = Omit<DebugProtocol.StackFrame, 'id'>;

/** So many frames are read even if fewer are asked for, so that the total of an ordinary stack is exact. */
const FRAMES_AT_ONCE = 20;

/** One thread, as the requests that name a thread see it. It sends its own `stopped` and `continued` events. */
export interface ThreadView {
  id: number;
  name: string;
  exists(): boolean;
  /** Innermost first. It need not give more than are wanted. */
  stack(wanted: number): Promise<FrameView[]>;
  pause(): Promise<void>;
  resume(): Promise<void>;
  /** Sets the step going, and does not wait for its end. */
  step?(kind: StepKind, byInstruction: boolean): Promise<void>;
  exceptionInfo?(): DebugProtocol.ExceptionInfoResponse['body'];
}

export function frameKey(frameId: number): FrameKey {
  return { threadId: Math.floor(frameId / FRAME_IDS_PER_THREAD), depth: frameId % FRAME_IDS_PER_THREAD };
}

export function addThreadRequests(adapter: Adapter): void {
  Object.assign(adapter.capabilities, {
    supportsSteppingGranularity: true,
    supportsExceptionInfoRequest: true,
  });
  const living = () => (adapter.current ? adapter.threads.filter((thread) => thread.exists()) : []);
  const threadOf = ({ threadId }: { threadId: number }) => {
    const thread = living().find(({ id }) => id === threadId);
    if (!thread) throw new InputError(`There is no thread ${threadId}.`);
    return thread;
  };

  adapter.handle('threads', () => ({ threads: living().map(({ id, name }) => ({ id, name })) }));
  adapter.handle('stackTrace', async (args: DebugProtocol.StackTraceArguments) => {
    const first = args.startFrame ?? 0;
    // One frame more than is asked for tells the client that it can ask again.
    const wanted = Math.min(
      Math.max(first + (args.levels || Infinity) + 1, FRAMES_AT_ONCE),
      FRAME_IDS_PER_THREAD,
    );
    const frames = (await threadOf(args).stack(wanted)).slice(0, FRAME_IDS_PER_THREAD);
    const stackFrames = frames.map((frame, depth) => ({
      ...frame,
      id: args.threadId * FRAME_IDS_PER_THREAD + depth,
    }));
    return {
      stackFrames: stackFrames.slice(first, first + (args.levels || Infinity)),
      totalFrames: frames.length,
    };
  });
  adapter.handle('pause', (args: DebugProtocol.PauseArguments) => threadOf(args).pause());
  adapter.handle('continue', async (args: DebugProtocol.ContinueArguments) => {
    await threadOf(args).resume();
    return { allThreadsContinued: false };
  });
  for (const kind of ['next', 'stepIn', 'stepOut'] as const) {
    adapter.handle(kind, (args: DebugProtocol.NextArguments) => {
      const thread = threadOf(args);
      if (!thread.step) throw new InputError(`The ${thread.name} thread cannot be stepped.`);
      return thread.step(kind, args.granularity === 'instruction');
    });
  }
  adapter.handle('exceptionInfo', (args: DebugProtocol.ExceptionInfoArguments) => {
    const thread = threadOf(args);
    if (!thread.exceptionInfo)
      throw new InputError(`The ${thread.name} thread has not stopped on an exception.`);
    return thread.exceptionInfo();
  });
}
