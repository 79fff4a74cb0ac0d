import { TargetError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import type { SourceFrame } from '../symbols/code/call-stack';
import type { Adapter } from './adapter';
import { describePlace } from './sources';
import { StandInSources } from './stand-in-sources';
import type { FrameView } from './threads';

const NO_LINES =
  'This code has no line information. To follow it, right-click the frame and open the Disassembly view.';
const NOT_STARTED =
  'The CPU waits for the host to start it. Memory and globals can be read; Continue boots the program.';

/** The DSP's call stack as the client sees it. */
export class DspStack {
  private readonly standIns: StandInSources;

  constructor(private readonly adapter: Adapter) {
    this.standIns = new StandInSources(adapter);
  }

  async frames(wanted: number): Promise<FrameView[]> {
    const stack = await this.adapter.session.dsp.stack();
    if (!stack) return [this.frameWithoutStack()];
    const describeAll = (frames: readonly SourceFrame[]) =>
      dimStandIns(frames.map((frame) => this.describe(frame)));
    try {
      return describeAll(await stack.frames(wanted));
    } catch (error) {
      if (!(error instanceof TargetError)) throw error;
      const name = `The callers cannot be read. ${error.message}`;
      return [...describeAll(stack.known()), { name, line: 0, column: 0, presentationHint: 'label' }];
    }
  }

  /** A CPU that runs, or has not started, still has a frame: the scopes of the port and the globals hang on it. */
  private frameWithoutStack(): FrameView {
    const { target, program, dsp } = this.adapter.session;
    const pc = target.emulator?.cpu.registers().get('PC');
    const name =
      pc === undefined ? `(${target.control.state})` : (program.names.describeAddress(pc) ?? hex(pc));
    const place = dsp.stop ? this.standIns.forCode('Not started', pc, NOT_STARTED) : { line: 0, column: 0 };
    return { name, instructionPointerReference: pc === undefined ? undefined : hex(pc), ...place };
  }

  private describe(frame: SourceFrame): FrameView {
    const { name, machine, routine } = frame;
    const note = routine?.caller ? ' (inlined)' : machine.kind === 'interrupted' ? ' (interrupted)' : '';
    return { name: name + note, instructionPointerReference: hex(machine.pc), ...this.placeOf(frame) };
  }

  private placeOf({ place, machine: { pc } }: SourceFrame) {
    const { session } = this.adapter;
    if (!place) return this.standIns.forCode(hex(pc), pc, NO_LINES);
    const isFound = session.dsp.debuggee.sources.localFile(place.file);
    return isFound ? describePlace(this.adapter, session, place) : this.standIns.forMissingFile(place, pc);
  }
}

/** The editor folds dimmed frames away, so only those under a frame with its source are dimmed. */
function dimStandIns(frames: FrameView[]): FrameView[] {
  const first = frames.findIndex(({ source }) => !source?.sourceReference);
  return frames.map((frame, depth) => {
    const isDimmed = first >= 0 && depth > first && frame.source?.sourceReference;
    return isDimmed ? { ...frame, source: { ...frame.source, presentationHint: 'deemphasize' } } : frame;
  });
}
