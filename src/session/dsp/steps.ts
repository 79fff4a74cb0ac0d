// A step runs to temporary breakpoints. So it takes no longer than the code itself, interrupts are served
// as usual, and neither delay slots nor SPLOOP need any care.
import { TargetError } from '../../hpi/errors';
import type { CallStack, SourceFrame } from '../../symbols/code/call-stack';
import { pointOf, statementsOf, type StopPoint } from '../../symbols/code/statements';
import type { MachineFrame } from '../../symbols/code/unwinder';
import { withCallers, type Routine } from '../../symbols/dwarf/functions';
import type { LineRow } from '../../symbols/dwarf/line-program';
import type { Debuggee } from './debuggee';

export type StepKind = 'next' | 'stepIn' | 'stepOut';

export interface Goal extends StopPoint {
  /** Whether an arrival counts. It may be in another activation, such as a recursive call. */
  accepts(stack: CallStack): boolean | Promise<boolean>;
}

export type Step =
  | { kind: 'run'; goals: readonly Goal[] }
  /** One execute packet. With `staysIn`, a call or an interrupt that it leads to is run to its end. */
  | { kind: 'packet'; staysIn?: MachineFrame }
  /** The next line begins at the same address, so the CPU need not move. */
  | { kind: 'view'; row: LineRow };

export async function planStep(
  debuggee: Debuggee,
  stack: CallStack,
  kind: StepKind,
  byInstruction: boolean,
): Promise<Step> {
  const { routine, place, machine } = stack.top;
  if (kind === 'stepOut' && !routine?.caller) return runToCaller(debuggee, stack);
  if (kind !== 'stepOut' && (byInstruction || !place))
    return { kind: 'packet', staysIn: kind === 'next' ? machine : undefined };

  const rows = rowsInFunction(debuggee, stack.top, kind);
  const here = rows.find((row) => row.address === machine.pc && comesAfter(debuggee, row, stack.row));
  if (here) return { kind: 'view', row: here };
  const accepts = (reached: CallStack) => isSameActivation(reached.top.machine, machine);
  const goals: Goal[] = rows.map((row) => ({ ...pointOf(row), accepts }));
  goals.push(...(await returnToSource(debuggee, stack)));
  if (kind === 'stepIn') goals.push(...callees(debuggee, stack.top));
  return { kind: 'run', goals };
}

/** What is left of a step by instruction that has just moved, if it has entered something that it should pass over. */
export async function afterPacket(
  debuggee: Debuggee,
  stack: CallStack,
  staysIn: MachineFrame,
): Promise<Step | undefined> {
  const [top, caller] = await machineFrames(stack, 2);
  const hasEntered = caller && isSameActivation(caller, staysIn) && !isSameActivation(top, staysIn);
  return hasEntered ? { kind: 'run', goals: [returnTo(debuggee, caller)] } : undefined;
}

function isSameActivation(a: MachineFrame, b: MachineFrame): boolean {
  return (
    a.function?.start === b.function?.start && (a.cfa === b.cfa || a.cfa === undefined || b.cfa === undefined)
  );
}

async function machineFrames(
  stack: CallStack,
  count: number,
): Promise<(MachineFrame | undefined)[] & [MachineFrame]> {
  const frames: MachineFrame[] = [];
  for await (const frame of stack.machineFrames()) if (frames.push(frame) === count) break;
  return frames as [MachineFrame];
}

async function runToCaller(debuggee: Debuggee, stack: CallStack): Promise<Step> {
  const [, caller] = await machineFrames(stack, 2);
  if (!caller) throw new TargetError(`There is no known caller of ${stack.top.name} to step out to.`);
  return { kind: 'run', goals: [returnTo(debuggee, caller)] };
}

/** The statements of the present function at which the step ends. */
function rowsInFunction(
  { code }: Debuggee,
  { routine, place, machine }: SourceFrame,
  kind: StepKind,
): LineRow[] {
  const isElsewhere = (row: LineRow) =>
    row.isStatement && (row.line !== place?.line || row.file !== place.file);
  if (!routine) return machine.function ? code.dwarf.lines.rowsIn(machine.function).filter(isElsewhere) : [];

  const enclosing = withCallers(routine);
  const outer = enclosing.at(-1)!;
  const rows = statementsOf(code, outer).filter(isElsewhere);
  if (kind === 'stepIn') return rows;
  const wanted: Routine[] = enclosing.slice(kind === 'stepOut' ? 1 : 0);
  return rows.filter((row) => wanted.includes(code.dwarf.functions.routineFor(outer, row.address, row)));
}

function comesAfter({ code }: Debuggee, row: LineRow, shown: LineRow | undefined): boolean {
  const rows = code.dwarf.lines.rowsIn({ start: row.address, end: row.address + 1 });
  return shown?.address === row.address && rows.indexOf(row) > rows.indexOf(shown);
}

/** Off the end of a function, a step goes on through callers with no source, such as a library's `qsort`. */
async function returnToSource(debuggee: Debuggee, stack: CallStack): Promise<Goal[]> {
  for await (const frame of stack.machineFrames()) {
    const row = frame !== stack.top.machine && debuggee.code.dwarf.lines.rowAt(frame.address);
    if (row && isWorthStopping(debuggee, row, stack.top)) return [returnTo(debuggee, frame)];
  }
  return [];
}

/** Unless a new statement begins at the return address, the caller is still on the line of its call. */
function returnTo({ code }: Debuggee, caller: MachineFrame): Goal {
  const { lines } = code.dwarf;
  const statement = lines.rowsIn({ start: caller.pc, end: caller.pc + 1 }).find((row) => row.isStatement);
  const row = statement ?? lines.rowAt(caller.address);
  return { address: caller.pc, row, accepts: (reached) => isSameActivation(reached.top.machine, caller) };
}

/** Any function may be the next to be called, through a pointer or by way of a library. */
function callees(debuggee: Debuggee, from: SourceFrame): Goal[] {
  const accepts = async (reached: CallStack) => {
    if (!isWorthStopping(debuggee, reached.row!, from) || isSameActivation(reached.top.machine, from.machine))
      return false;
    for await (const frame of reached.machineFrames()) {
      if (frame.kind === 'interrupted') return false;
      if (frame.cfa !== undefined && from.machine.cfa !== undefined && frame.cfa > from.machine.cfa) break;
      if (isSameActivation(frame, from.machine)) break;
    }
    return true;
  };
  return debuggee.bodies().map((point) => ({ ...point, accepts }));
}

/** A step from a file that can be shown does not end in one that cannot, such as one of TI's library. */
function isWorthStopping({ sources }: Debuggee, row: LineRow, from: SourceFrame): boolean {
  return Boolean(sources.localFile(row.file)) || !from.place || !sources.localFile(from.place.file);
}
