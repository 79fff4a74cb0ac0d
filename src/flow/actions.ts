import { InputError } from '../hpi/errors';
import { standardType, UNSIGNED } from '../symbols/base-types';
import { then, type Eventually } from '../symbols/eventually';
import { compileScalar } from '../symbols/expression/compile';
import { assigningConverter } from '../symbols/expression/conversions';
import type { Scope } from '../symbols/expression/scope';
import type { Expression } from '../symbols/expression/syntax';
import type { ScalarType } from '../symbols/types';
import { compileCondition } from './condition';
import type { HpicCopies } from './hpic-copies';
import { engineOf, sendCycles, type Machine } from './machine';
import { FlowError } from './problem';
import type { Duration, Statement, StatementOf } from './syntax';
import { compileText } from './text';
import { changesByItself, DEFAULT_TIMEOUT_NS, waitForHint, waitUntil } from './wait';

type Control = 'if' | 'while' | 'repeat' | 'break' | 'continue' | 'return' | 'include';
export type Action = Exclude<Statement, { kind: Control | 'setting' | 'proc' | 'let' | 'expression' }>;

/** Past this the clock, which is a double, would lose single nanoseconds. */
const LONGEST_TIME_NS = 1e15;

/** A longer `write` is an image pasted into a line, whose compiled values would not fit in memory. */
const MOST_VALUES_KEPT = 1024;

/** A value that goes into a variable or onto the bus. It is refused if it would lose bits. */
export function compileInteger(node: Expression, scope: Scope, type: ScalarType): () => Eventually<bigint> {
  const { get } = compileScalar(node, scope);
  const convert = assigningConverter(type);
  return () => then(get(), (value) => convert(value) as bigint);
}

function compileWord(node: Expression, scope: Scope, type: ScalarType = UNSIGNED): () => Eventually<number> {
  const get = compileInteger(node, scope, type);
  return () => then(get(), Number);
}

function compileDuration({ amount, unitNs }: Duration, scope: Scope): () => Promise<number> {
  const { get } = compileScalar(amount, scope);
  return async () => {
    const nanoseconds = Math.round(Number(await get()) * unitNs);
    if (nanoseconds >= 0 && nanoseconds <= LONGEST_TIME_NS) return nanoseconds;
    throw new InputError(
      `A time must be from 0 to ${LONGEST_TIME_NS / 1e9} s, and this is ${nanoseconds / 1e9} s.`,
    );
  };
}

/** The statements that act on the port or the DSP, or print. */
export function compileAction(
  statement: Action,
  scope: Scope,
  machine: Machine,
  copies: () => HpicCopies,
): () => Eventually<void> {
  const { port, booter } = machine.driver;
  switch (statement.kind) {
    case 'write': {
      const { access, half } = statement.register;
      const type = half ? standardType('uint16_t') : UNSIGNED;
      const compileOne = (value: Expression) => compileWord(value, scope, type);
      const kept = statement.values.length <= MOST_VALUES_KEPT ? statement.values.map(compileOne) : undefined;
      const copiesHint = access === 'hpic' && copies().carryHint(statement.values);
      return async () => {
        const data = new Uint32Array(statement.values.length);
        for (const [i, value] of statement.values.entries())
          data[i] = await (kept?.[i] ?? compileOne(value))();
        await sendCycles(machine, { access, half, write: true, copiesHint, data });
      };
    }
    case 'cpu-write': {
      const emulator = engineOf(machine, '"cpu"');
      const value = compileWord(statement.value, scope);
      return async () => emulator.writeRegister(statement.register, await value());
    }
    case 'handshake':
      return () => void (port.handshake = statement.handshake);
    case 'delay': {
      const duration = compileDuration(statement.duration, scope);
      return async () => port.bus.delay(await duration(), machine.signal);
    }
    case 'wait':
      return compileWait(statement, scope, machine);
    case 'expect': {
      const condition = compileCondition(statement.condition, statement.text, scope);
      const message = compileText(statement.message, scope, machine.programs.names);
      return async () => {
        if (await condition.holds()) return;
        const [values, said] = [condition.explain(), await message()];
        throw new FlowError('expect-failed', said ? `${said}: ${values}` : values);
      };
    }
    case 'print': {
      const text = compileText(statement.values, scope, machine.programs.names);
      return async () => machine.print(await text());
    }
    case 'load':
      return compileLoad(statement, scope, machine);
    case 'reset':
      return () => booter.reset().then(() => machine.wasReset());
    case 'start':
      return () => booter.start();
    case 'ack':
      return () => port.clearHint();
    case 'dspint':
      return () => port.setDspint();
    case 'suspend':
    case 'resume':
      engineOf(machine, `"${statement.kind}"`);
      return () => machine.setSuspended(statement.kind === 'suspend');
  }
}

function compileWait({ condition, timeout, text }: StatementOf<'wait'>, scope: Scope, machine: Machine) {
  const timeoutNs = timeout ? compileDuration(timeout, scope) : () => DEFAULT_TIMEOUT_NS;
  if (condition === 'hint') return async () => waitForHint(machine, await timeoutNs());
  const polled = compileCondition(condition, text, scope);
  const restless = changesByItself(condition);
  return async () => waitUntil(machine, polled, restless, await timeoutNs());
}

function compileLoad(statement: StatementOf<'load'>, scope: Scope, machine: Machine) {
  const { at, entry } = statement.options;
  const [addressOf, entryOf] = [at, entry].map((node) => node && compileWord(node, scope));
  return async () => {
    const [address, entry] = [await addressOf?.(), await entryOf?.()];
    try {
      const image = machine.programs.imageOf(statement, address, entry);
      await machine.driver.booter.load(image);
      machine.programs.prefer(image);
      machine.loaded(image);
    } catch (error) {
      throw error instanceof InputError ? new FlowError('input', error.message) : error;
    }
  };
}
