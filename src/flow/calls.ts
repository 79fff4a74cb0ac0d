import { plural } from '../hpi/numbers';
import { excerpt } from '../symbols/expression/lexer';
import type { NodeOf } from '../symbols/expression/syntax';
import type { Flow } from './flow';
import { closestTo, LineError, misspelling } from './problem';
import { calleeOf, type Proc } from './syntax';

/** Throws unless the call names a procedure, and gives it the right number of arguments. */
export function procCalledBy(call: NodeOf<'call'>, { procs }: Flow): Proc {
  const callee = calleeOf(call);
  if (!callee) throw new LineError('type', "Only a flow's procedure can be called.", call.callee);
  if (callee.name === 'hex') {
    throw new LineError(
      'type',
      '"hex" gives text, which only "print" and the message of "expect" take.',
      call,
    );
  }
  const proc = procs.get(callee.name);
  if (!proc) {
    const message = `Unknown procedure "${excerpt(callee.name)}".`;
    throw misspelling('name', message, callee, closestTo(callee.name, procs.keys()));
  }
  if (proc.parameters.length !== call.args.length) {
    const wanted = plural(proc.parameters.length, 'argument');
    throw new LineError('type', `"${excerpt(callee.name)}" takes ${wanted}, not ${call.args.length}.`, call);
  }
  return proc;
}
