import { variablesLayer } from '../../flow/environment';
import type { Variables } from '../../flow/interpreter';
import { flowScope, machineLayer } from '../../flow/operands';
import { parseFlowOperand } from '../../flow/parse-operands';
import type { Parser } from '../../symbols/expression/parser';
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
  if (inFlow) return { ...flowScope(outer, own, operands), syntax: { operand: parseFlowOperand } };
  const behind = { ...own, find: (name: string) => (outer.find(name) ? undefined : own.find(name)) };
  // Only an expression that says `port` asks, since proving a name absent can take all the debug information.
  const operand = (parser: Parser) =>
    parser.tokens.peek().text === 'port' && outer.find('port') ? undefined : parseFlowOperand(parser);
  return { ...extendScope(extendScope(outer, behind), operands), syntax: { operand } };
}
