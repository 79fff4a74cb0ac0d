import type { Position } from 'vscode-languageserver';
import type { Flow } from '../flow/flow';
import { expressionsOf, forEachNode, walkFlow, type Declaration } from '../flow/resolve';
import type { Statement } from '../flow/syntax';
import { remember } from '../symbols/dwarf/lazy';
import type { Expression, Span } from '../symbols/expression/syntax';
import { placeOf, touches, type Place } from './places';

/** One appearance of a name in a flow. */
export interface Mention extends Place {
  name: string;
  role: 'declares' | 'changes' | 'uses';
  statement: Statement;
  /** Missing for a name that is not the flow's own, such as a C variable or a bit mask. */
  declaration?: Declaration;
}

/** Every name in a flow, and what it refers to. */
export class FlowNames {
  readonly all: Mention[] = [];
  private readonly byMeaning = new Map<Declaration | string, Mention[]>();
  private readonly byStatement = new Map<Statement, Mention[]>();

  constructor(flow: Flow) {
    const declarations = new Map<Span, Declaration>();
    const statements: Statement[] = [];
    walkFlow(flow, {
      statement: (statement) => statements.push(statement),
      name: (_statement, span, declaration) => declarations.set(span, declaration),
    });
    for (const statement of statements) {
      for (const { span, name, role } of namesIn(statement)) {
        const declaration = declarations.get(span);
        const mention = { ...placeOf(statement, span), name, role, statement, declaration };
        this.all.push(mention);
        remember(this.byMeaning, declaration ?? name, () => []).push(mention);
        remember(this.byStatement, statement, () => []).push(mention);
      }
    }
  }

  at(file: string, position: Position): Mention | undefined {
    return this.all.find(
      (one) => one.line === position.line + 1 && one.file === file && touches(one, position),
    );
  }

  in(statement: Statement): Mention[] {
    return this.byStatement.get(statement) ?? [];
  }

  /** Takes a declaration of the flow's, or a name from elsewhere. */
  of(meaning: Declaration | string): Mention[] {
    return this.byMeaning.get(meaning) ?? [];
  }
}

function namesIn(statement: Statement): (Pick<Mention, 'name' | 'role'> & { span: Span })[] {
  const own = statement.kind === 'proc' ? [statement.name, ...statement.parameters] : [];
  const names: ReturnType<typeof namesIn> = (statement.kind === 'let' ? [statement.name] : own).map(
    (span) => ({ span, name: span.text, role: 'declares' }),
  );
  const targets = new Set<Expression>();
  for (const expression of expressionsOf(statement)) {
    forEachNode(expression, (node) => {
      if (node.kind === 'assignment' || node.kind === 'increment') targets.add(node.target);
      const span = node.kind === 'call' ? node.callee : node;
      if (span.kind !== 'name' || span.file !== undefined) return;
      names.push({ span, name: span.name, role: targets.has(span) ? 'changes' : 'uses' });
    });
  }
  return names;
}
