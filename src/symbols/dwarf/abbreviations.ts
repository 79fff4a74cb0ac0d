import { Form } from './constants';
import type { Cursor } from './cursor';

export interface AttributeSpec {
  name: number;
  form: number;
  /** The value itself, for DW_FORM_implicit_const. */
  implicit?: bigint;
}

/** The shape that entries with one code share. */
export interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: AttributeSpec[];
}

/** One table of .debug_abbrev, read only as far as the codes asked for. */
export class AbbreviationTable {
  private readonly known = new Map<number, Abbreviation>();
  private ended = false;

  constructor(private readonly cursor: Cursor) {}

  find(code: number): Abbreviation | undefined {
    while (!this.ended && !this.known.has(code)) this.readNext();
    return this.known.get(code);
  }

  private readNext(): void {
    const { cursor } = this;
    // Damage ends the table too: what follows it would be misread.
    this.ended = true;
    const code = cursor.done ? 0 : cursor.uleb();
    if (code === 0) return;
    const abbreviation: Abbreviation = { tag: cursor.uleb(), hasChildren: cursor.u8() !== 0, attributes: [] };
    for (;;) {
      const name = cursor.uleb();
      const form = cursor.uleb();
      if (name === 0 && form === 0) break;
      const implicit = form === Form.implicitConst ? cursor.bigLeb(true) : undefined;
      abbreviation.attributes.push({ name, form, implicit });
    }
    this.known.set(code, abbreviation);
    this.ended = false;
  }
}
