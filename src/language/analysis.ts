import type { Position } from 'vscode-languageserver';
import { fileIdentity, readFlow, type Flow } from '../flow/flow';
import type { Problem } from '../flow/problem';
import type { Programs } from '../flow/programs';
import { forEachStatement, type FlowFile, type Statement } from '../flow/syntax';
import { describeError, InputError } from '../hpi/errors';
import type { readImage } from '../image/read';
import { problemsOf, readPrograms } from '../session/flow/prepare';
import type { RawSettings } from '../session/setting-values';
import { parseSettings, type Settings } from '../session/settings';
import { once } from '../symbols/dwarf/lazy';
import { FlowNames } from './flow-names';
import { attributesOf, type Launch } from './launches';
import { touches } from './places';

export interface Readers {
  text: (file: string) => string;
  image: typeof readImage;
}

/** A flow with all that it includes and loads, read as `hpi-debug check` reads it. */
export class Analysis {
  readonly flow: Flow;
  readonly names = once(() => new FlowNames(this.flow));
  readonly problems = once(() => [
    ...this.setbacks,
    ...problemsOf(this.flow, this.settings, this.programs, false),
  ]);

  private constructor(
    readonly settings: Settings,
    readonly programs: Programs,
    private readonly readers: Readers,
    private readonly setbacks: readonly Problem[],
  ) {
    this.flow = settings.flow!;
  }

  /** What cannot be used is left out, with a problem that says so: a program may not have been built yet. */
  static of(file: string, launch: Launch | undefined, readers: Readers): Analysis {
    const read = (attributes: RawSettings, setback?: Problem, text = readers.text) => {
      try {
        const settings = parseSettings({ ...attributes, flow: file }, false, text);
        const programs = readPrograms(settings, readers.image);
        return new Analysis(settings, programs, { ...readers, text }, setback ? [setback] : []);
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    };
    const problem = (severity: Problem['severity'], message: string): Problem => {
      return { file, line: 1, start: 0, end: 0, severity, code: 'input', message };
    };

    const attributes = launch ? attributesOf(launch, file) : {};
    const whole = read(attributes);
    if (whole instanceof Analysis) return whole;
    const cause = describeError(whole);
    const warning = problem(
      'warning',
      `In the launch configuration "${launch?.configuration.name}": ${cause}`,
    );
    for (const fewer of launch ? [{ ...attributes, program: null, symbols: null }, {}] : []) {
      const partial = read(fewer, warning);
      if (partial instanceof Analysis) return partial;
    }
    return read({}, problem('error', cause), () => '') as Analysis;
  }

  /** The flow's own record of a file, whichever way the path is spelled. */
  fileAt(path: string): FlowFile | undefined {
    const identity = fileIdentity(path);
    return this.flow.files.find((file) => file.path === path || fileIdentity(file.path) === identity);
  }

  linesOf(file: string): string[] {
    return this.readers.text(file).split('\n');
  }

  /** The flow as it would be parsed after a change. `edit` is given the lines of each file. */
  flowAfter(edit: (file: string, lines: string[]) => void): Flow {
    return readFlow(this.flow.main.path, (file) => {
      const lines = this.linesOf(file);
      edit(file, lines);
      return lines.join('\n');
    });
  }
}

export function statementAt({ statements }: FlowFile, position: Position): Statement | undefined {
  let found: Statement | undefined;
  forEachStatement(statements, (statement) => {
    if (statement.line === position.line + 1 && touches(statement, position)) found = statement;
  });
  return found;
}
