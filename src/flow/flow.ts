import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../hpi/errors';
import { MAX_FLOW_BYTES, MAX_NESTING } from '../hpi/limits';
import { readText } from '../image/text';
import { parseFlow } from './parse';
import { LineError, Problems } from './problem';
import { forEachStatement, type FlowFile, type Proc, type StatementOf } from './syntax';

/** A flow and all that it includes, parsed. */
export interface Flow {
  main: FlowFile;
  /** Each file once, an including file before those that it includes. */
  files: FlowFile[];
  /** Of two with one name, the first. */
  procs: Map<string, Proc>;
  /** Those with a file, and those without, in the order of `files`. */
  loads: StatementOf<'load'>[];
  problems: Problems;
  /** An included file could not be read, so names may be missing. */
  incomplete: boolean;
}

export function readFlowText(file: string): string {
  return readText(file, { noun: 'flow', maxBytes: MAX_FLOW_BYTES });
}

/** One spelling for all the paths that lead to a file. */
export function fileIdentity(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return path.resolve(file);
  }
}

/** Throws an InputError only if the first file cannot be read. Anything else is one of the flow's problems. */
export function readFlow(file: string, read = readFlowText): Flow {
  const problems = new Problems();
  const variables = new Set<string>();
  /** A file has no value while it is being parsed. */
  const parsed = new Map<string, FlowFile | undefined>();
  let size = 0;

  function parse(file: string, depth: number): FlowFile {
    const text = read(file);
    size += text.length;
    if (size > MAX_FLOW_BYTES)
      throw new InputError(`With ${file}, the flow is larger than the limit of 16 MiB.`);
    if (text.includes('\0')) throw new InputError(`${file} is not a flow: it is not a text file.`);
    const identity = fileIdentity(file);
    parsed.set(identity, undefined);
    const result = parseFlow(text, file, { problems, variables, depth, include });
    parsed.set(identity, result);
    return result;
  }

  function include({ source }: StatementOf<'include'>, depth: number): FlowFile {
    const identity = fileIdentity(source.path);
    const earlier = parsed.get(identity);
    if (earlier) return earlier;
    if (parsed.has(identity)) throw new LineError('input', `${source.path} includes itself.`, source);
    if (depth >= MAX_NESTING) {
      throw new LineError(
        'limit',
        `The nesting of includes is deeper than the limit of ${MAX_NESTING}.`,
        source,
      );
    }
    try {
      return parse(source.path, depth + 1);
    } catch (error) {
      throw error instanceof InputError ? new LineError('input', error.message, source) : error;
    }
  }

  const main = parse(file, 0);
  const flow: Flow = {
    main,
    files: [...parsed.values()] as FlowFile[],
    procs: new Map(),
    loads: [],
    problems,
    incomplete: false,
  };
  for (const { statements } of flow.files) {
    forEachStatement(statements, (statement) => {
      if (statement.kind === 'include' && !statement.included) flow.incomplete = true;
      if (statement.kind === 'load') flow.loads.push(statement);
      if (statement.kind !== 'proc' || flow.procs.has(statement.name.text)) return;
      flow.procs.set(statement.name.text, statement);
    });
  }
  return flow;
}
