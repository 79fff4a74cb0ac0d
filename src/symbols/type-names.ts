import { MAX_TYPE_DEPTH, type CType } from './types';

const MAX_NAME_LENGTH = 400;

/** The type as a cast spells it, such as `const char *` or `int (*)[4]`. */
export function typeName(type: CType): string {
  // The steps are shared with the parameters, whose number could otherwise double at each level.
  let steps = 4 * MAX_TYPE_DEPTH;

  const spell = (type: CType, declarator: string): string => {
    const named = (name: string) =>
      /^(\[|$)/.test(declarator) ? name + declarator : `${name} ${declarator}`;
    const bound = /^[*&]/.test(declarator) ? `(${declarator})` : declarator;
    if (steps-- <= 0) return named('…');
    switch (type.kind) {
      case 'void':
        return named('void');
      case 'integer':
      case 'float':
      case 'typedef':
        return named(type.name);
      case 'unknown':
        return named(type.name ?? (type.symbolOnly ? '<no type>' : '<unknown type>'));
      case 'enum':
      case 'struct':
      case 'union':
        return named(`${type.kind} ${type.name ?? '{…}'}`);
      case 'class':
        return named(type.name ?? 'class {…}');
      case 'pointer':
        return spell(type.target, (type.reference ? '&' : '*') + declarator);
      case 'array':
        return spell(type.element, `${bound}[${type.length ?? ''}]`);
      case 'function': {
        if (type.symbolOnly) return named('<function>');
        const parameters = type.parameters.map((parameter) => spell(parameter, ''));
        if (type.variadic) parameters.push('...');
        return spell(type.returns, `${bound}(${parameters.join(', ') || 'void'})`);
      }
      case 'qualified': {
        if (type.target.kind === 'pointer') return spell(type.target, named(type.qualifier));
        // GCC qualifies both an array and its elements.
        const inner = spell(type.target, declarator);
        const repeated = type.target.kind === 'array' && inner.split(/[ *[]/).includes(type.qualifier);
        return repeated ? inner : `${type.qualifier} ${inner}`;
      }
    }
  };

  const name = spell(type, '');
  return name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH)}…` : name;
}
