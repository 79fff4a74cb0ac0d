export interface SourceLine {
  file: string;
  line: number;
}

/** A failure whose message is written for the user. Any other error is a bug of ours. */
export class UserError extends Error {
  constructor(
    message: string,
    readonly at?: SourceLine,
  ) {
    super(message);
  }
}

/** Wrong usage, or a file or expression that cannot be read. The command line exits with 2. */
export class InputError extends UserError {}

/** The flow or the target failed. The command line exits with 1. */
export class TargetError extends UserError {}

/** The error's text, led by `FILE:LINE:` where it has a place. */
export function describeError(error: unknown): string {
  if (error instanceof UserError && error.at) return `${error.at.file}:${error.at.line}: ${error.message}`;
  return error instanceof Error ? error.message : String(error);
}
