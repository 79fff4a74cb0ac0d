import { At } from './constants';
import type { Cursor } from './cursor';
import { readValue, type Layout } from './forms';
import { joinSourcePath } from './paths';
import type { Unit } from './unit';

export interface LineRow {
  address: number;
  /** As the compiler recorded it, joined to its directory. */
  file: string;
  /** 0 for code that belongs to no line. */
  line: number;
  column: number;
  /** Whether a statement begins here. Other rows only say where an instruction came from. */
  isStatement: boolean;
}

/** The rows of one unbroken stretch of code. */
export interface Sequence {
  start: number;
  end: number;
  rows: LineRow[];
}

const Standard = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  setColumn: 5,
  negateStatement: 6,
  constAddPc: 8,
  fixedAdvancePc: 9,
} as const;
const Extended = { endSequence: 1, setAddress: 2, defineFile: 3 } as const;
const Content = { path: 1, directoryIndex: 2 } as const;

const INITIAL_STATE = { address: 0, file: 1, line: 1, column: 0 };

/** A unit's part of .debug_line. Making one reads its header and its file names only. */
export class LineProgram {
  /** By the numbers that rows and entries use. */
  readonly files: string[] = [];
  private readonly directories: string[] = [];
  private readonly body: Cursor;
  private readonly addressStep: number;
  private readonly startsAsStatement: boolean;
  private readonly lineBase: number;
  private readonly lineRange: number;
  /** How many operands each standard opcode from 1 has. Special opcodes follow these. */
  private readonly operandCounts: Uint8Array;

  static of(unit: Unit): LineProgram | undefined {
    const offset = unit.root.number(At.stmtList);
    return offset === undefined
      ? undefined
      : new LineProgram(unit, unit.file.section('.debug_line').at(offset));
  }

  private constructor(
    private readonly unit: Unit,
    cursor: Cursor,
  ) {
    const { length, offsetSize } = cursor.initialLength();
    this.body = cursor.slice(length);
    const version = this.body.unsigned(2);
    if (version < 2 || version > 5) throw this.body.damaged(`a line table of version ${version}`);
    if (version === 5) this.body.skip(2);
    const header = this.body.slice(this.body.unsigned(offsetSize));
    this.addressStep = header.u8();
    if (version >= 4) header.skip(1);
    this.startsAsStatement = header.u8() !== 0;
    this.lineBase = header.signed(1);
    this.lineRange = header.u8();
    if (this.lineRange === 0) throw header.damaged('a line range of 0');
    this.operandCounts = header.bytes(header.u8() - 1);
    if (version === 5) this.readDescribedTables(header, { version, offsetSize, addressSize: 4 });
    else this.readPlainTables(header);
  }

  *sequences(): Generator<Sequence> {
    const cursor = this.body.copy();
    const firstSpecial = this.operandCounts.length + 1;
    const stepsOf = (special: number) => Math.floor((special - firstSpecial) / this.lineRange);
    let state = { ...INITIAL_STATE, isStatement: this.startsAsStatement };
    let rows: LineRow[] = [];
    const addRow = () => rows.push({ ...state, file: this.files[state.file] ?? '' });

    while (!cursor.done) {
      const opcode = cursor.u8();
      if (opcode >= firstSpecial) {
        state.address += this.addressStep * stepsOf(opcode);
        state.line += this.lineBase + ((opcode - firstSpecial) % this.lineRange);
        addRow();
      } else if (opcode === Standard.extended) {
        const operands = cursor.slice(cursor.uleb());
        const extended = operands.u8();
        if (extended === Extended.setAddress) state.address = operands.unsigned(4);
        else if (extended === Extended.defineFile) this.readPlainFile(operands.string(), operands);
        else if (extended === Extended.endSequence) {
          if (rows.length > 0) yield { start: rows[0].address, end: state.address, rows };
          state = { ...INITIAL_STATE, isStatement: this.startsAsStatement };
          rows = [];
        }
      } else if (opcode === Standard.copy) addRow();
      else if (opcode === Standard.advancePc) state.address += this.addressStep * cursor.uleb();
      else if (opcode === Standard.advanceLine) state.line += cursor.sleb();
      else if (opcode === Standard.setFile) state.file = cursor.uleb();
      else if (opcode === Standard.setColumn) state.column = cursor.uleb();
      else if (opcode === Standard.negateStatement) state.isStatement = !state.isStatement;
      else if (opcode === Standard.constAddPc) state.address += this.addressStep * stepsOf(255);
      else if (opcode === Standard.fixedAdvancePc) state.address += cursor.unsigned(2);
      else for (let left = this.operandCounts[opcode - 1]; left > 0; left--) cursor.uleb();
    }
  }

  /** Before DWARF 5, directory 0 is the unit's own and files count from 1. */
  private readPlainTables(header: Cursor): void {
    this.directories.push('');
    this.files.push('');
    for (let name; (name = header.string());) this.directories.push(name);
    for (let name; !header.done && (name = header.string());) this.readPlainFile(name, header);
  }

  private readPlainFile(name: string, cursor: Cursor): void {
    const [directory] = [cursor.uleb(), cursor.uleb(), cursor.uleb()];
    this.addFile(name, directory);
  }

  private readDescribedTables(header: Cursor, layout: Layout): void {
    for (const { name } of this.readDescribedTable(header, layout)) this.directories.push(name);
    // Directory 0 repeats the unit's own, which must not be added twice where it is relative.
    if (this.unit.directory !== undefined) this.directories[0] = '';
    for (const { name, directory } of this.readDescribedTable(header, layout)) this.addFile(name, directory);
  }

  private *readDescribedTable(
    header: Cursor,
    layout: Layout,
  ): Generator<{ name: string; directory: number }> {
    const fields = Array.from({ length: header.u8() }, () => ({
      content: header.uleb(),
      form: header.uleb(),
    }));
    const count = header.uleb();
    if (count > header.end - header.offset) throw header.damaged(`a table of ${count} names`);
    for (let index = 0; index < count; index++) {
      const item = { name: '', directory: 0 };
      for (const { content, form } of fields) {
        const value = readValue(header, form, layout);
        if (content === Content.path) item.name = this.unit.stringOf(value) ?? '';
        if (content === Content.directoryIndex) item.directory = Number(value.value);
      }
      yield item;
    }
  }

  private addFile(name: string, directory: number): void {
    this.files.push(joinSourcePath(this.unit.directory, this.directories[directory], name));
  }
}
