import type { BusFilter } from '../../hpi/bus-requests';
import { InputError } from '../../hpi/errors';
import { FINDING_CODES } from '../../hpi/findings';
import { ADDRESS_SPACE, tryParseNumber } from '../../hpi/numbers';
import type { ProgramNames } from '../../symbols/program-names';
import type { CycleLog, Entry, Slice } from './cycle-log';

/** A cycle must pass one term of each kind. */
interface Term {
  kind: string;
  test: (entry: Entry, cycle: number) => boolean;
  /** The cycles of one entry may differ in this. */
  byCycle?: boolean;
}

const anyFinding: Term = { kind: 'finding', test: ({ findings }) => findings !== undefined };

const WORDS = new Map<string, Term>([
  ['flow', { kind: 'by', test: ({ by }) => by === 'flow' }],
  ['debugger', { kind: 'by', test: ({ by }) => by === 'debugger' }],
  ['read', { kind: 'direction', test: ({ write }) => !write }],
  ['write', { kind: 'direction', test: ({ write }) => write }],
  ['hpic', { kind: 'register', test: ({ access }) => access === 'hpic' }],
  ['hpia', { kind: 'register', test: ({ access }) => access === 'hpia' }],
  ['hpid', { kind: 'register', test: ({ access }) => access.startsWith('hpid') }],
  ['hpid++', { kind: 'register', test: ({ access }) => access === 'hpid++' }],
  ['wait', { kind: 'wait', test: ({ wait }) => wait > 0 }],
  ['finding', anyFinding],
  ...FINDING_CODES.map((wanted): [string, Term] => [
    wanted,
    { kind: 'finding', test: ({ findings = [] }) => findings.some(({ code }) => code === wanted) },
  ]),
]);

/** A COFF symbol has no size, and reaches as far as it is the nearest. */
function lastByteOf(address: number, names: ProgramNames): number {
  let [low, high] = [address, ADDRESS_SPACE - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (names.symbols.nearest(middle)?.address === address) low = middle;
    else high = middle - 1;
  }
  return low;
}

function addressRange(word: string, names: ProgramNames): [first: number, last: number] | undefined {
  const symbol = names.symbols.find(word);
  if (symbol) return [symbol.address, lastByteOf(symbol.address, names)];
  const ends = word.split('..').map(tryParseNumber);
  const [first, last] = [ends[0], ends.at(-1)];
  return ends.length <= 2 && first !== undefined && last !== undefined ? [first, last] : undefined;
}

function parseTerm(word: string, log: CycleLog, names: ProgramNames): Term {
  if (word.startsWith('!')) {
    const { test, byCycle } = parseTerm(word.replace(/^!+/, ''), log, names);
    return { kind: word, byCycle, test: (entry, cycle) => !test(entry, cycle) };
  }
  const known = WORDS.get(word.toLowerCase());
  if (known) return known;

  const value = word.startsWith('=') ? tryParseNumber(word.slice(1)) : undefined;
  if (value !== undefined)
    return { kind: 'data', byCycle: true, test: (_, cycle) => log.wordOf(cycle) === value };

  const range = addressRange(word, names);
  if (!range) {
    throw new InputError(
      `"${word}" is no symbol of the program. A filter also takes read, write, hpic, hpia, hpid, wait, an address, a range such as 0x800000..0x8000FF, and data such as =0x2A. ! leaves out.`,
    );
  }
  const test = (entry: Entry, cycle: number) => {
    const address = log.addressOf(entry, cycle);
    return address !== undefined && address + 3 >= range[0] && address <= range[1];
  };
  return { kind: 'address', byCycle: true, test };
}

function allOf(terms: Term[]): Term['test'] {
  const kinds = [...new Set(terms.map(({ kind }) => kind))];
  const groups = kinds.map((kind) => terms.filter((term) => term.kind === kind));
  return (entry, cycle) => groups.every((group) => group.some(({ test }) => test(entry, cycle)));
}

function* passingParts({ entry, from, to }: Slice, test: Term['test']): Generator<Slice> {
  let start = from;
  for (let cycle = from; cycle <= to; cycle++) {
    if (cycle < to && test(entry, cycle)) continue;
    if (start < cycle) yield { entry, from: start, to: cycle };
    start = cycle + 1;
  }
}

/** The kept cycles that pass the filter, oldest first. */
export function filterLog(log: CycleLog, filter: BusFilter, names: ProgramNames): Slice[] {
  const words = new Set(filter.text?.match(/[^\s,]+/g));
  const terms = [...words].map((word) => parseTerm(word, log, names));
  if (filter.by) terms.push({ ...WORDS.get(filter.by)!, kind: 'chosen origin' });
  if (filter.findingsOnly) terms.push({ ...anyFinding, kind: 'any finding' });

  const entryPasses = allOf(terms.filter(({ byCycle }) => !byCycle));
  const slices = log.slices().filter(({ entry, from }) => entryPasses(entry, from));
  const finer = terms.filter(({ byCycle }) => byCycle);
  const cyclePasses = allOf(finer);
  return finer.length === 0 ? slices : slices.flatMap((slice) => [...passingParts(slice, cyclePasses)]);
}
