import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../hpi/errors';
import type { Value } from '../symbols/values/value';
import type { FrameKey } from './threads';

export type Row = Omit<DebugProtocol.Variable, 'variablesReference'> & { children?: Container };

/** Which rows the editor wants, and how. Only a container with `isArray` is asked for a part of its rows. */
export interface RowRequest {
  start: number;
  count: number;
  hex: boolean;
  frame?: FrameKey;
}

/** Something that the Variables view can open. */
export interface Container {
  /** Its rows are named `[0]`, `[1]` and so on. */
  isArray?: boolean;
  rows(request: RowRequest): Promise<Row[]>;
  /** Changes the row of this name. Unless it gives the new row, that is taken from `rows`. */
  set?(name: string, value: string, request: RowRequest): Promise<Row | void>;
  /** The C object in the row of this name. */
  valueNamed?(name: string): Promise<Value>;
}

/** Where a container hangs. What it opens into has the same frame and the same life. */
export interface Place {
  path: string;
  frame?: FrameKey;
  /** It holds what is true of one stop of the DSP only. */
  untilResume?: boolean;
}

/** The numbers by which the editor knows containers. A path keeps its number, so refreshing piles nothing up. */
export class References {
  private readonly numbers = new Map<string, number>();
  private readonly entries = new Map<number, { container: Container; place: Place }>();

  add(container: Container | undefined, place: Place): number {
    if (!container) return 0;
    const reference = this.numbers.get(place.path) ?? this.numbers.size + 1;
    this.numbers.set(place.path, reference);
    this.entries.set(reference, { container, place });
    return reference;
  }

  get(reference: number): { container: Container; place: Place } {
    const entry = this.entries.get(reference);
    if (entry) return entry;
    if (reference > 0 && reference <= this.numbers.size) {
      throw new InputError('These variables belong to an earlier stop, or to an earlier program.');
    }
    throw new InputError(`There are no variables with the reference ${reference}.`);
  }

  /** A row as the protocol has it. */
  publish({ children, ...row }: Row, place: Place): DebugProtocol.Variable {
    return { ...row, variablesReference: this.add(children, place) };
  }

  forget(which: (place: Place) => boolean): void {
    for (const [reference, { place }] of this.entries) if (which(place)) this.entries.delete(reference);
  }
}
