import { InputError } from '../../hpi/errors';
import { CHAR, DOUBLE, FLOAT, INT, standardType, typeOfKeywords, UNSIGNED } from '../base-types';
import { then, type Eventually } from '../eventually';
import { typeName } from '../type-names';
import { arrayOf, isRecord, plain, pointerTo, sizeOf, type CType } from '../types';
import type { Scalar } from '../values/scalars';
import { binaryOperation, unaryOperation } from './arithmetic';
import { assign, update } from './assignment';
import { commonType, converter, isTrue, literalType } from './conversions';
import { excerpt } from './lexer';
import { cast, dereference, element, member, memoryCell, startTogether, takeAddress } from './objects';
import { combine, constant, toRvalue, type Operand, type Rvalue } from './operand';
import type { Scope } from './scope';
import { ExpressionError, type Expression, type NodeOf, type Span, type TypeSyntax } from './syntax';

/** Settles every name and type, or throws an ExpressionError. The result may be run any number of times. */
export function compile(node: Expression, scope: Scope): Operand {
  return new Compiler(scope).operand(node);
}

/** The same, for an expression that must give a number or a pointer. */
export function compileScalar(node: Expression, scope: Scope): Rvalue {
  return new Compiler(scope).rvalue(node);
}

/** Works an operand out for its effects. An object is found, and not read. */
export function perform(operand: Operand): Eventually<unknown> {
  return 'get' in operand ? operand.get() : operand.locate();
}

function placed(error: unknown, span: Span): unknown {
  const unplaced = error instanceof InputError && !(error instanceof ExpressionError) && !error.at;
  return unplaced ? new ExpressionError(error.message, span) : error;
}

function sizeOperand(type: CType): Operand {
  const size = sizeOf(type);
  if (size === undefined) throw new InputError(`The size of ${typeName(type)} is not known.`);
  if (size >= 2 ** 32) throw new InputError(`${typeName(type)} is larger than the address space.`);
  return constant(UNSIGNED, BigInt(size));
}

const truth = (value: Scalar) => (isTrue(value) ? 1n : 0n);

class Compiler {
  constructor(private readonly scope: Scope) {}

  operand(node: Expression): Operand {
    try {
      return this.translate(node);
    } catch (error) {
      throw placed(error, node);
    }
  }

  rvalue(node: Expression): Rvalue {
    try {
      return toRvalue(this.translate(node), this.scope.memory);
    } catch (error) {
      throw placed(error, node);
    }
  }

  private translate(node: Expression): Operand {
    const { scope } = this;
    switch (node.kind) {
      case 'integer':
        return constant(literalType(node, scope.longBits), node.value);
      case 'float':
        return node.single ? constant(FLOAT, Math.fround(node.value)) : constant(DOUBLE, node.value);
      case 'string': {
        const value = Buffer.concat([node.bytes, Buffer.of(0)]);
        return { type: arrayOf(CHAR, value.length), locate: () => ({ kind: 'constant', value }) };
      }
      case 'name':
        return this.name(node);
      case 'memory':
        return memoryCell(this.rvalue(node.address), node.size);
      case 'member':
        return member(scope, this.operand(node.object), node.name, node.arrow);
      case 'index':
        return element(scope, this.operand(node.object), this.operand(node.index));
      case 'unary':
        return this.unary(node);
      case 'increment':
        return update(
          node.operator,
          this.operand(node.target),
          constant(INT, 1n),
          scope.memory,
          !node.prefix,
        );
      case 'sizeof':
        return this.sizeof(node.operand);
      case 'sizeof-type':
        return sizeOperand(this.type(node.type));
      case 'cast':
        return cast(scope, this.operand(node.operand), this.type(node.type));
      case 'binary':
        return this.binary(node);
      case 'conditional':
        return this.conditional(node);
      case 'assignment': {
        const [target, source] = [this.operand(node.target), this.operand(node.value)];
        if (node.operator) return update(node.operator, target, source, scope.memory);
        return assign(target, source, scope.memory);
      }
      case 'call':
      case 'extension': {
        const own = scope.compileOwn?.(node, (inner) => this.operand(inner));
        if (own) return own;
        throw new InputError(
          "The HPI reaches only the DSP's memory, so an expression cannot call a function.",
        );
      }
    }
  }

  private name({ name, file, asLinked }: NodeOf<'name'>): Operand {
    const found = file === undefined ? this.scope.find(name, asLinked) : this.scope.findInFile(name, file);
    if (found) return found;
    const quoted = `"${excerpt(name)}"`;
    if (file !== undefined) throw new InputError(`There is no ${quoted} in ${excerpt(file)}.`);
    if (this.namedType(name))
      throw new InputError(`${quoted} is a type, not a value. A cast reads (${name})(x).`);
    throw new InputError(`Unknown name ${quoted}.`);
  }

  private namedType(name: string): CType | undefined {
    return standardType(name) ?? this.scope.findType(name);
  }

  private type(syntax: TypeSyntax): CType {
    switch (syntax.kind) {
      case 'keywords': {
        const type = typeOfKeywords(syntax.words, this.scope.longBits);
        if (type) return type;
        throw new ExpressionError(`"${excerpt(syntax.words.join(' '))}" is not a type.`, syntax);
      }
      case 'named': {
        const { name, tag } = syntax;
        const type = tag ? this.scope.findType(name, tag) : this.namedType(name);
        if (type) return type;
        const isValue = !tag && this.scope.find(name) !== undefined;
        const quoted = `"${excerpt(tag ? `${tag} ${name}` : name)}"`;
        const message = isValue
          ? `${quoted} is a value, not a type. Drop its parentheses.`
          : `Unknown type ${quoted}.`;
        throw new ExpressionError(message, syntax);
      }
      case 'pointer':
        return pointerTo(this.type(syntax.target));
      case 'array':
        return arrayOf(this.type(syntax.element), syntax.length);
      case 'function': {
        const parameters = syntax.parameters.map((parameter) => this.type(parameter));
        return { kind: 'function', returns: this.type(syntax.returns), parameters };
      }
    }
  }

  private sizeof(node: Expression): Operand {
    // A parser that does not know the program reads `sizeof(Config)` as the size of a value.
    const type = node.kind === 'name' && !this.scope.find(node.name) && this.namedType(node.name);
    if (type) return sizeOperand(type);
    const operand = this.operand(node);
    if ('locate' in operand && operand.bits) throw new InputError('A bit-field has no size in bytes.');
    return sizeOperand(operand.type);
  }

  private unary({ operator, operand }: NodeOf<'unary'>): Operand {
    if (operator === '&') return takeAddress(this.operand(operand));
    const inner = this.rvalue(operand);
    if (operator === '*') return dereference(inner);
    const { type, apply } = unaryOperation(operator, inner);
    return { type, hasEffects: inner.hasEffects, get: () => then(inner.get(), apply) };
  }

  private binary(node: NodeOf<'binary'>): Operand {
    const { operator } = node;
    if (operator === ',') return this.sequence(this.operand(node.left), this.operand(node.right));
    const left = this.rvalue(node.left);
    const right = this.rvalue(node.right);
    const hasEffects = left.hasEffects || right.hasEffects;
    if (operator === '&&' || operator === '||') {
      const decisive = operator === '||';
      const finish = (value: Scalar) =>
        isTrue(value) === decisive ? truth(value) : then(right.get(), truth);
      return { type: INT, hasEffects, get: () => then(left.get(), finish) };
    }
    const { type, apply } = binaryOperation(operator, left, right);
    return {
      type,
      hasEffects,
      get: combine(left.get, right.get, startTogether(this.scope, left, right), apply),
    };
  }

  private sequence(first: Operand, second: Operand): Operand {
    const hasEffects = first.hasEffects || second.hasEffects;
    if ('locate' in second && isRecord(plain(second.type))) {
      return { type: second.type, hasEffects, locate: () => then(perform(first), second.locate) };
    }
    const last = toRvalue(second, this.scope.memory);
    return { ...last, hasEffects, get: () => then(perform(first), last.get) };
  }

  private conditional(node: NodeOf<'conditional'>): Operand {
    const condition = this.rvalue(node.condition);
    const [yes, no] = [this.operand(node.then), this.operand(node.otherwise)];
    const hasEffects = condition.hasEffects || yes.hasEffects || no.hasEffects;
    const choose =
      <T>(a: () => Eventually<T>, b: () => Eventually<T>) =>
      () =>
        then(condition.get(), (value) => (isTrue(value) ? a() : b()));

    if (
      'locate' in yes &&
      'locate' in no &&
      isRecord(plain(yes.type)) &&
      plain(yes.type) === plain(no.type)
    ) {
      return { type: yes.type, hasEffects, locate: choose(yes.locate, no.locate) };
    }
    const [a, b] = [toRvalue(yes, this.scope.memory), toRvalue(no, this.scope.memory)];
    const type = [a.scalarType, b.scalarType].find(({ kind }) => kind === 'pointer') ?? commonType(a, b);
    const chosen = choose(a.get, b.get);
    const convert = converter(type);
    return { type, hasEffects, get: () => then(chosen(), convert) };
  }
}
