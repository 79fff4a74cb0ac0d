import { hex } from '../../hpi/numbers';
import type { TypeTag } from '../debug-info';
import { MAX_TYPE_DEPTH, plain, unknownType, type CType, type FunctionType, type RecordType } from '../types';
import { At, Tag } from './constants';
import type { Entry } from './entry';
import { once } from './lazy';
import { readMembers } from './members';
import { readBaseType, readEnumType } from './scalar-types';
import type { ScopedNames } from './scoped-names';

export const TYPE_TAGS = new Map<number, TypeTag>([
  [Tag.structureType, 'struct'],
  [Tag.unionType, 'union'],
  [Tag.classType, 'class'],
  [Tag.enumerationType, 'enum'],
]);

const QUALIFIERS = new Map<number, string>([
  [Tag.constType, 'const'],
  [Tag.volatileType, 'volatile'],
  [Tag.restrictType, 'restrict'],
  [Tag.atomicType, '_Atomic'],
  [Tag.tiFarType, 'far'],
  [Tag.tiNearType, 'near'],
  [Tag.tiRestrictType, 'restrict'],
]);

const VOID: CType = { kind: 'void' };

/** Turns entries into types. A type's parts are read when they are first used. */
export class TypeReader {
  private readonly known = new Map<number, CType>();
  private depth = 0;

  /** `findDefinition` completes a record that one file only declares, such as the target of a handle. */
  constructor(
    private readonly names: ScopedNames,
    private readonly findDefinition: (name: string, tag: TypeTag) => Entry | undefined,
  ) {}

  /** The type that a variable, a member or another type refers to. */
  typeOf(entry: Entry): CType {
    return entry.unit.file.attempt(() => {
      const target = entry.holderOf(At.type).reference(At.type);
      return target ? this.read(target) : VOID;
    }, unknownType);
  }

  /** The type that an entry defines. A function's entry defines its own type. */
  read(entry: Entry): CType {
    let type = this.known.get(entry.id);
    if (!type) {
      this.depth++;
      type = entry.unit.file.attempt(() => this.build(entry), unknownType);
      this.depth--;
      this.known.set(entry.id, type);
    }
    return type;
  }

  private build(entry: Entry): CType {
    if (this.depth > MAX_TYPE_DEPTH) throw entry.damaged('a type that is defined by itself');
    const inTypeUnit = entry.reference(At.signature);
    if (inTypeUnit) return this.read(inTypeUnit);
    const qualifier = QUALIFIERS.get(entry.tag);
    if (qualifier) return this.withTarget(entry, { kind: 'qualified', qualifier });

    switch (entry.tag) {
      case Tag.baseType:
        return readBaseType(entry);
      case Tag.unspecifiedType:
        return entry.name === 'decltype(nullptr)' ? { kind: 'pointer', target: VOID } : VOID;
      case Tag.typedef: {
        const name = this.names.of(entry);
        return name ? this.withTarget(entry, { kind: 'typedef', name }) : this.typeOf(entry);
      }
      case Tag.pointerType:
        return this.withTarget(entry, { kind: 'pointer' });
      case Tag.referenceType:
      case Tag.rvalueReferenceType:
        return this.withTarget(entry, { kind: 'pointer', reference: true });
      case Tag.arrayType:
        return this.arrayType(entry);
      case Tag.enumerationType: {
        const underlying = plain(this.typeOf(entry));
        return readEnumType(
          entry,
          this.names.of(entry),
          underlying.kind === 'integer' ? underlying : undefined,
        );
      }
      case Tag.structureType:
      case Tag.unionType:
      case Tag.classType:
        return this.recordType(entry, TYPE_TAGS.get(entry.tag) as RecordType['kind']);
      case Tag.subroutineType:
      case Tag.subprogram:
        return this.functionType(entry);
      case Tag.pointerToMemberType:
        return unknownType('Pointers to members cannot be shown.');
      default:
        throw entry.damaged(`an entry of the kind ${hex(entry.tag, 2)} in place of a type`);
    }
  }

  private withTarget<const T extends object>(entry: Entry, type: T): T & { readonly target: CType } {
    const target = once(() => this.typeOf(entry));
    return {
      ...type,
      get target() {
        return target();
      },
    };
  }

  private arrayType(entry: Entry): CType {
    const lengths = [...entry.children()].filter(({ tag }) => tag === Tag.subrangeType).map(lengthOf);
    if (lengths.length > MAX_TYPE_DEPTH) throw entry.damaged(`an array of ${lengths.length} dimensions`);
    if (lengths.length === 0) lengths.push(undefined);
    return lengths.reduceRight<CType>(
      (element, length) => ({ kind: 'array', element, length }),
      this.typeOf(entry),
    );
  }

  private recordType(entry: Entry, kind: RecordType['kind']): CType {
    const name = this.names.of(entry);
    if (entry.flag(At.declaration)) {
      const definition = name === undefined ? undefined : this.findDefinition(name, kind);
      return definition ? this.read(definition) : { kind, name, members: [] };
    }
    const members = once(() => readMembers(entry, (member) => this.typeOf(member)));
    return {
      kind,
      name,
      size: entry.number(At.byteSize) ?? 0,
      get members() {
        return members();
      },
    };
  }

  private functionType(entry: Entry): FunctionType {
    // An optimised copy of a function may list its parameters in another order than the original.
    const children = [...(entry.reference(At.abstractOrigin) ?? entry).children()];
    const returns = once(() => this.typeOf(entry));
    const parameters = once(() =>
      children.filter(({ tag }) => tag === Tag.formalParameter).map((parameter) => this.typeOf(parameter)),
    );
    return {
      kind: 'function',
      get returns() {
        return returns();
      },
      get parameters() {
        return parameters();
      },
      variadic: children.some(({ tag }) => tag === Tag.unspecifiedParameters),
    };
  }
}

/** Undefined where the length is not given, or is worked out as the program runs. */
function lengthOf(subrange: Entry): number | undefined {
  const upper = subrange.number(At.upperBound);
  // An array of no elements has the upper bound -1, which is stored as a 32-bit number.
  const length = subrange.number(At.count) ?? (upper === undefined ? undefined : (upper + 1) % 2 ** 32);
  if (length !== undefined && (length < 0 || length >= 2 ** 32))
    throw subrange.damaged(`an array of length ${length}`);
  return length;
}
