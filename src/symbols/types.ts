/**
 * C's types. Every `readonly` field that leads to other types may be a getter that builds them on first use,
 * which is how recursive types end and how debug information stays unread until it is needed. Such a getter
 * never throws: what cannot be read becomes an UnknownType.
 */
export type CType = PlainType | TypedefType | QualifiedType;

/** What is left of a type without its typedefs and qualifiers. */
export type PlainType =
  | VoidType
  | IntegerType
  | FloatType
  | EnumType
  | PointerType
  | ArrayType
  | RecordType
  | FunctionType
  | UnknownType;

export interface VoidType {
  kind: 'void';
}

export interface IntegerType {
  kind: 'integer';
  name: string;
  /** In bytes, like every size here. */
  size: number;
  /** How many of the low bits hold the value. TI's 40-bit long has a size of 8. */
  bits: number;
  signed: boolean;
  shownAs?: 'character' | 'boolean';
}

export interface FloatType {
  kind: 'float';
  name: string;
  size: 4 | 8;
}

export interface Enumerator {
  name: string;
  value: bigint;
}

export interface EnumType {
  kind: 'enum';
  name?: string;
  size: number;
  signed: boolean;
  readonly enumerators: readonly Enumerator[];
}

export interface PointerType {
  kind: 'pointer';
  readonly target: CType;
  /** A C++ reference, which stands for its target in an expression. */
  reference?: boolean;
}

/** One dimension: `int[2][3]` is an array of 2 arrays of 3. */
export interface ArrayType {
  kind: 'array';
  readonly element: CType;
  /** Absent for `int a[]`. */
  length?: number;
}

/**
 * A bit-field's place, as DWARF 4's DW_AT_data_bit_offset counts it: from the first bit of the byte at the
 * member's offset, which is the lowest bit in little-endian and the highest in big-endian. It may exceed 7.
 */
export interface BitRange {
  offset: number;
  width: number;
}

export interface Member {
  /** Absent for a base class and for an anonymous struct or union, whose members count as the outer type's. */
  name?: string;
  readonly type: CType;
  /** In bytes from the start of the record. */
  offset: number;
  bits?: BitRange;
  /** A C++ base class. */
  base?: boolean;
}

export interface RecordType {
  kind: 'struct' | 'union' | 'class';
  /** The tag, without the keyword. */
  name?: string;
  /** Absent for a type that is declared and never defined. */
  size?: number;
  readonly members: readonly Member[];
}

export interface FunctionType {
  kind: 'function';
  readonly returns: CType;
  readonly parameters: readonly CType[];
  variadic?: boolean;
  /** The function is known from the symbol table alone, so the rest of this says nothing. */
  symbolOnly?: boolean;
}

export interface TypedefType {
  kind: 'typedef';
  name: string;
  readonly target: CType;
}

export interface QualifiedType {
  kind: 'qualified';
  /** `const`, `volatile`, `restrict`, or TI's `far` and `near`. */
  qualifier: string;
  readonly target: CType;
}

/** A type that is damaged, unsupported or not recorded. Its object still has an address and can be cast. */
export interface UnknownType {
  kind: 'unknown';
  name?: string;
  size?: number;
  /** A whole sentence for the user. */
  reason: string;
  /** The object is known from the symbol table alone. As in assembly, its name stands for its address. */
  symbolOnly?: boolean;
}

export const POINTER_SIZE = 4;

/** Damaged debug information can make a type contain itself, so walks along a type give up after this many steps. */
export const MAX_TYPE_DEPTH = 64;

export function unknownType(reason: string): UnknownType {
  return { kind: 'unknown', reason };
}

export function pointerTo(target: CType): PointerType {
  return { kind: 'pointer', target };
}

export function arrayOf(element: CType, length?: number): ArrayType {
  return { kind: 'array', element, length };
}

export function plain(type: CType): PlainType {
  for (let depth = 0; type.kind === 'typedef' || type.kind === 'qualified'; depth++) {
    if (depth === MAX_TYPE_DEPTH) return unknownType('The debug information defines this type by itself.');
    type = type.target;
  }
  return type;
}

export function isRecord(type: CType): type is RecordType {
  return type.kind === 'struct' || type.kind === 'union' || type.kind === 'class';
}

export type ScalarType = IntegerType | EnumType | FloatType | PointerType;

export function isScalar(type: CType): type is ScalarType {
  return type.kind === 'integer' || type.kind === 'enum' || type.kind === 'float' || type.kind === 'pointer';
}

/** Undefined for a type that has no size, such as void or an array of unknown length. */
export function sizeOf(type: CType): number | undefined {
  let count = 1;
  let inner = plain(type);
  for (let depth = 0; inner.kind === 'array'; depth++) {
    if (inner.length === undefined || depth === MAX_TYPE_DEPTH) return undefined;
    count *= inner.length;
    inner = plain(inner.element);
  }
  if (inner.kind === 'pointer') return count * POINTER_SIZE;
  if (inner.kind === 'void' || inner.kind === 'function' || inner.size === undefined) return undefined;
  return count * inner.size;
}
