// Which arguments and locals a routine has at one address.
import { At, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import type { Routine } from '../dwarf/functions';
import { sourceName } from '../dwarf/scoped-names';
import { typeOfVariable } from '../dwarf/variables';
import { Op } from '../dwarf/operations';
import { isRecord, plain, sizeOf, type CType } from '../types';
import { ARGUMENTS, registerFromDwarf } from './abi';
import type { ProgramCode } from './program-code';

export interface Declaration {
  name: string;
  type: CType;
  /** The entry that says where the variable lives. */
  entry: Entry;
  /** The function or the block that declares it. */
  scope: Entry;
  isArgument: boolean;
  /** The register that brings an argument, where that is known. */
  arrivesIn?: number;
  /** The argument is a record, and the register holds its address. */
  byReference?: boolean;
}

const LARGEST_IN_REGISTERS = 8;

/** Arguments first, and then locals from the outermost block in. A name may come more than once. */
export function declarationsAt(code: ProgramCode, routine: Routine, address: number): Declaration[] {
  const declared = code.dwarf.functions
    .blocksAt(routine, address)
    .flatMap((scope) => declarationsIn(code, scope));
  const parameters = declared.filter(({ isArgument }) => isArgument);
  const arrivals = code.dwarf.file.attempt(() => arrivalsOf(code, routine, parameters)) ?? [];
  const locals = new Set(declared.filter(({ isArgument }) => !isArgument));

  const withHomes = parameters.map((parameter, index) => {
    // TI's compiler describes an argument twice: as it arrives, and as a variable in the place that it is moved to.
    const home = [...locals].find(({ name, scope }) => name === parameter.name && scope === routine.entry);
    if (home) locals.delete(home);
    const byReference = isByReference(code, parameter);
    return { ...(home ?? parameter), isArgument: true, arrivesIn: arrivals.at(index), byReference };
  });
  return [...withHomes, ...locals].filter(({ name }) => name !== '');
}

/** An argument with no name still takes a register, so it is kept, with an empty one. */
function declarationsIn({ dwarf }: ProgramCode, scope: Entry): Declaration[] {
  const declarations: Declaration[] = [];
  dwarf.file.attempt(() => {
    for (const entry of scope.children()) {
      const isArgument = entry.tag === Tag.formalParameter;
      if (!isArgument && (entry.tag !== Tag.variable || entry.flag(At.declaration))) continue;
      const name = dwarf.file.attempt(() => sourceName(entry)) ?? '';
      declarations.push({ name, type: typeOfVariable(entry, dwarf.types), entry, scope, isArgument });
    }
  });
  return declarations;
}

function arrivalsOf(code: ProgramCode, routine: Routine, parameters: Declaration[]): (number | undefined)[] {
  if (routine.caller) return [];
  if (routine.entry.unit.isFromTi) return parameters.map(({ entry }) => registerNamedBy(entry));
  // GCC gives a copy whose arguments it has changed a name such as `filter.constprop.0`.
  if (code.symbols.nearest(routine.start)?.name.includes('.')) return [];
  const isVariadic = [...routine.entry.children()].some(({ tag }) => tag === Tag.unspecifiedParameters);
  return ARGUMENTS.slice(0, isVariadic ? parameters.length - 1 : undefined);
}

function registerNamedBy(parameter: Entry): number | undefined {
  const expression = parameter.block(At.location);
  const op = expression?.u8();
  if (op === undefined) return undefined;
  const register = registerFromDwarf(op === Op.regx ? expression!.uleb() : op < Op.breg0 ? op - Op.reg0 : -1);
  return ARGUMENTS.includes(register ?? -1) ? register : undefined;
}

/** Before the EABI, every record was passed by its address. */
function isByReference({ image, dwarf }: ProgramCode, { type, entry }: Declaration): boolean {
  if (!isRecord(plain(type))) return false;
  const isOldAbi = image.symbolFormat === 'coff' && dwarf.file.attempt(() => entry.unit.isFromTi);
  return isOldAbi || (sizeOf(type) ?? 0) > LARGEST_IN_REGISTERS;
}
