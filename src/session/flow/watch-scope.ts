import { variablesLayer } from '../../flow/environment';
import type { Variables } from '../../flow/interpreter';
import { flowScope, machineLayer } from '../../flow/operands';
import { parseFlowOperand } from '../../flow/parse-operands';
import { extendScope, type Scope } from '../../symbols/expression/scope';
import type { Session } from '../session';
import { machineOf } from './machine';

const NEVER = new AbortController().signal;

/**
 * Adds flow variables, and operands such as `port.writeFifo`, to a scope of the debugger. Memory stays the
 * debugger's own, so that looking changes nothing. Outside the flow's frames, the program's names come first.
 */
export function watchScope(session: Session, outer: Scope, variables: Variables, inFlow = true): Scope {
  const own = variablesLayer(() => variables);
  const operands = machineLayer(machineOf(session, session.driver, NEVER), own);
  const syntax = { operand: parseFlowOperand };
  if (inFlow) return { ...flowScope(outer, own, operands), syntax };
  const behind = { ...own, find: (name: string) => (outer.find(name) ? undefined : own.find(name)) };
  const scope = extendScope(extendScope(outer, behind), operands);
  return outer.find('port') ? scope : { ...scope, syntax };
}
