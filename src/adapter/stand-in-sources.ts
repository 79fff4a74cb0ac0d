import path from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeError, InputError, TargetError } from '../hpi/errors';
import { hex } from '../hpi/numbers';
import { listInstructions } from '../session/dsp/listing';
import type { SourcePlace } from '../symbols/dwarf/functions';
import type { Adapter } from './adapter';
import { describePlace, lineShift } from './sources';

interface StandIn {
  /** The address to list the code around. None for a CPU whose place is unknown. */
  pc?: number;
  explanation: string[];
  /** The line that the editor will show as the current one. */
  line: number;
}

const LINES_BEFORE = 8;
const LINES_AFTER = 40;
const MOST_KEPT = 4096;
/** No source file is longer, and a damaged line number must not make a huge page. */
const MOST_LINES = 1_000_000;

/**
 * Pages that take the place of source that is missing: a few words on why, and the code around the frame's
 * address. Without one the editor selects no frame, and leaves the Variables and Watch views empty.
 */
export class StandInSources {
  private readonly pages = new Map<number, StandIn>();
  private readonly references = new Map<string, number>();
  private lastReference = 0;

  constructor(private readonly adapter: Adapter) {
    adapter.handle('source', async ({ source, sourceReference }: DebugProtocol.SourceArguments) => {
      const page = this.pages.get(source?.sourceReference ?? sourceReference);
      if (!page)
        throw new InputError(`${source?.path ?? 'That source'} is not on this machine. See "sourceFileMap".`);
      return { content: await this.write(page) };
    });
    // The editor keeps a page's text, so a new program gets new references.
    adapter.onSession(() => this.references.clear());
  }

  /** For a frame with no line. */
  forCode(name: string, pc: number | undefined, explanation: string) {
    const line = pc === undefined ? 1 : 3 + LINES_BEFORE;
    const sourceReference = this.referenceTo({ pc, explanation: [explanation], line });
    return { source: { name, sourceReference }, line: line - lineShift(this.adapter), column: 1 };
  }

  /** For a frame whose file is not on this machine. It keeps its path and its line. */
  forMissingFile(place: SourcePlace, pc: number) {
    const described = describePlace(this.adapter, this.adapter.session, place);
    const explanation = [
      `${place.file} was not found.`,
      `If you have it, say where in the launch configuration: "sourceFileMap": { ${JSON.stringify(path.win32.dirname(place.file))}: "FOLDER" }`,
    ];
    const sourceReference = this.referenceTo({ pc, explanation, line: Math.min(place.line, MOST_LINES) });
    return { ...described, column: 1, source: { ...described.source, sourceReference } };
  }

  private referenceTo(page: StandIn): number {
    if (this.pages.size > MOST_KEPT) [this.pages, this.references].forEach((kept) => kept.clear());
    const key = JSON.stringify(page);
    const reference = this.references.get(key) ?? ++this.lastReference;
    this.references.set(key, reference);
    this.pages.set(reference, page);
    return reference;
  }

  /** The frame's own instruction comes on its line. The explanation goes above if there is room, or else below. */
  private async write({ pc, explanation, line }: StandIn): Promise<string> {
    const comments = explanation.map((sentence) => `// ${sentence}`);
    if (pc === undefined) return comments.join('\n');
    const code = await this.list(pc);
    const above = [...comments, '', ...code.slice(0, LINES_BEFORE)];
    const [current, ...below] = code.slice(LINES_BEFORE);
    if (above.length >= line)
      return '\n'.repeat(Math.max(line - 1, 0)) + [current, ...comments, ...below].join('\n');
    return '\n'.repeat(line - 1 - above.length) + [...above, current, ...below].join('\n');
  }

  private async list(pc: number): Promise<string[]> {
    try {
      const listed = await listInstructions(
        this.adapter.session,
        pc,
        -LINES_BEFORE,
        LINES_BEFORE + LINES_AFTER,
      );
      return listed.map(({ address, opcode, text }) =>
        opcode || address === pc ? `${hex(address)}  ${text}` : '',
      );
    } catch (error) {
      if (!(error instanceof TargetError)) throw error;
      return [...Array<string>(LINES_BEFORE).fill(''), `${hex(pc)}  // ${describeError(error)}`];
    }
  }
}
