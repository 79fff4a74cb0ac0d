import { formatDuration } from '../hpi/numbers';
import { childrenOf, type Expression } from '../symbols/expression/syntax';
import type { Condition } from './condition';
import type { Machine } from './machine';
import { FlowError } from './problem';
import { flowOperand } from './syntax';

export const DEFAULT_TIMEOUT_NS = 1e9;

/** The pause between two polls is this share of the time waited so far, within the two bounds. */
const BACK_OFF = 1 / 16;
const SHORTEST_PAUSE_NS = 50;
const LONGEST_PAUSE_NS = 1e6;

export async function waitForHint(machine: Machine, timeoutNs: number): Promise<void> {
  if (await machine.driver.port.bus.waitForHint(timeoutNs, machine.signal)) return;
  machine.signal.throwIfAborted();
  throw timedOut(machine, `HINT was not asserted within ${formatDuration(timeoutNs)}.`);
}

/** Whether an expression can give another value though the DSP and the port have been left alone. */
export function changesByItself(node: Expression): boolean {
  const own = flowOperand(node);
  if (own?.form === 'read') return own.register.access === 'hpid++' || own.register.half !== undefined;
  if (own?.form === 'port') return own.field === 'time';
  const acts = node.kind === 'call' || node.kind === 'assignment' || node.kind === 'increment';
  return acts || childrenOf(node).some(changesByItself);
}

/** Polls ever more slowly. The pauses depend on the clock alone, so that a flow gives the same trace each time. */
export async function waitUntil(
  machine: Machine,
  condition: Condition,
  restless: boolean,
  timeoutNs: number,
) {
  const { emulator, signal } = machine;
  const { bus } = machine.driver.port;
  const start = bus.now();
  for (;;) {
    // A debugger that holds the DSP keeps the flow here, since a DSP that is only stopped is not quiet for good.
    await bus.delay(0, signal);
    // Asked before the poll, since the DSP could answer and fall asleep during it.
    const began = bus.now();
    const quietUntil = began + (emulator?.quietFor() ?? 0);
    if (await condition.holds()) return;
    // Over a slow link one poll can outlast the time-out, and its answer is then too old to judge by.
    if (began - start >= timeoutNs) {
      throw timedOut(machine, `After ${formatDuration(timeoutNs)}, ${condition.explain()}`);
    }
    const now = bus.now();
    const backOff = Math.max(Math.floor((now - start) * BACK_OFF), SHORTEST_PAUSE_NS);
    const pause = quietUntil === Infinity ? backOff : Math.min(backOff, LONGEST_PAUSE_NS);
    const next = restless ? now + pause : Math.max(quietUntil, now + pause);
    await bus.delay(Math.max(Math.min(next, start + timeoutNs) - now, 0), signal);
    signal.throwIfAborted();
  }
}

const WHAT_THE_DSP_DOES = {
  waiting: 'The DSP has not been started.',
  running: 'The DSP is running.',
  idle: 'The DSP is asleep until an interrupt.',
  ended: "The DSP's program has ended.",
};

function timedOut({ emulator }: Machine, what: string): FlowError {
  if (!emulator) return new FlowError('wait-timeout', what);
  const { activity } = emulator.cpu;
  const state =
    emulator.suspended && activity !== 'ended' ? 'The DSP is suspended.' : WHAT_THE_DSP_DOES[activity];
  return new FlowError('wait-timeout', `${what} ${state}`);
}
