import type { TargetMemory } from '../../hpi/memory';
import { CallStack } from '../../symbols/code/call-stack';
import { once, remember } from '../../symbols/dwarf/lazy';
import type { LineRow } from '../../symbols/dwarf/line-program';
import type { Session } from '../session';
import type { Debuggee } from './debuggee';
import { namesInFrame, NO_FRAME, type FrameNames } from './frame-names';
import { withPendingResults } from './probe';

/** The stack and the frames of a stopped CPU. It reads each once, so it is dropped when anything changes. */
export class StoppedView {
  private readonly registers = once(async () => {
    const { control, emulator } = this.session.target;
    const actual = await control.registers();
    return { actual, stopped: { values: withPendingResults(actual, emulator), write: this.write } };
  });

  private readonly namesByDepth = new Map<number, Promise<FrameNames>>();

  readonly stack = once(() => this.stackIn(this.session.memory));

  /** `row` is the line that the stop was aimed at. */
  constructor(
    private readonly session: Session,
    private readonly debuggee: Debuggee,
    readonly row?: LineRow,
    private readonly write?: (name: string, value: number) => Promise<void>,
  ) {}

  async stackIn(memory: TargetMemory): Promise<CallStack> {
    return CallStack.at(this.debuggee.code, memory, (await this.registers()).stopped, this.row);
  }

  names(depth: number): Promise<FrameNames> {
    return remember(this.namesByDepth, depth, () => this.readNames(depth));
  }

  private async readNames(depth: number): Promise<FrameNames> {
    const frame = (await (await this.stack()).frames(depth + 1)).at(depth);
    const { actual, stopped } = await this.registers();
    return frame ? namesInFrame(this.debuggee, this.session.memory, frame, actual, stopped) : NO_FRAME;
  }
}
