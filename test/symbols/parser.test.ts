import assert from 'node:assert/strict';
import { TokenStream } from '../../src/symbols/expression/lexer';
import { parseExpression, Parser } from '../../src/symbols/expression/parser';
import { childrenOf, ExpressionError } from '../../src/symbols/expression/syntax';

function tokensOf(text, comment?) {
  const stream = new TokenStream(text, comment);
  const tokens = [];
  while (stream.peek().kind !== 'end') tokens.push(stream.next().text);
  return tokens;
}

/** The error's message, and the text that it points at. */
function failure(text) {
  try {
    parseExpression(text);
  } catch (error) {
    assert.ok(error instanceof ExpressionError, String(error));
    return [error.message, text.slice(error.span.start, error.span.end)];
  }
  assert.fail(`${text} was accepted`);
}

describe('the expression lexer', () => {
  it('takes the longest operator, and keeps a unit with its number', () => {
    assert.deepEqual(tokensOf('a<<=b+++c->d 10ms {'), [
      'a',
      '<<=',
      'b',
      '++',
      '+',
      'c',
      '->',
      'd',
      '10ms',
      '{',
    ]);
  });

  it('ends at a comment, unless it is in quotes', () => {
    assert.deepEqual(tokensOf(`"a\\"#" '#' # gone`, '#'), ['"a\\"#"', "'#'"]);
  });

  it('reads every way of writing a number', () => {
    const integers = {
      '0080 0000h': 0x800000n,
      'E000 0000h': 0xe0000000n,
      E0000000h: 0xe0000000n,
      '0Bh': 11n,
      '0b101': 5n,
      '017': 15n,
      '0xEuLL': 14n,
      "'\\n'": 10n,
      "'\\377'": -1n,
    };
    for (const [text, value] of Object.entries(integers))
      assert.equal(parseExpression(text).value, value, text);
    for (const [text, value] of Object.entries({
      '1.5f': 1.5,
      '.25': 0.25,
      '2.': 2,
      '1e-3': 0.001,
      '1.E+2': 100,
    })) {
      assert.equal(parseExpression(text).value, value, text);
    }
    assert.equal(parseExpression('0x1e+1').kind, 'binary');
    assert.equal(parseExpression('each').kind, 'name');
  });
});

describe('the expression parser', () => {
  it('gives each node the span of its text', () => {
    const text = ' (a + b) * -p->c[2] ';
    const spans = (node) => [text.slice(node.start, node.end), ...childrenOf(node).flatMap(spans)];
    const expected = ['(a + b) * -p->c[2]', 'a + b', 'a', 'b', '-p->c[2]', 'p->c[2]', 'p->c', 'p', '2'];
    assert.deepEqual(spans(parseExpression(text)), expected);
  });

  it('tells a cast from parentheses without knowing the program', () => {
    for (const text of ['(T)x', '(T)&x', '(T)-1', '(T *) &x', '(T (*)[2])p', '(T const *)p', '(a::T)(1)']) {
      assert.equal(parseExpression(text).kind, 'cast', text);
    }
    for (const text of ['(a) - 1', '(a) & b', '(a * b) + 1', '(a ** b) + 1']) {
      assert.equal(parseExpression(text).kind, 'binary', text);
    }
  });

  it('believes what it is told of a name', () => {
    assert.equal(parseExpression('(a)-1', { isType: () => false }).kind, 'binary');
    assert.equal(parseExpression('(T) - 1', { isType: () => true }).kind, 'cast');
  });

  it("takes another language's operands, and leaves the tokens after the expression", () => {
    const tokens = new TokenStream('read hpid++ | (ready) within 1ms');
    const operand = ({ tokens }) => {
      const read = tokens.accept('read');
      if (!read) return undefined;
      const form = tokens.next().text + tokens.next().text;
      return { kind: 'extension', form, operands: [], start: read.start, end: tokens.lastEnd };
    };
    const { left, right } = new Parser(tokens, { operand, stopWords: new Set(['within']) }).expression();
    assert.deepEqual([left.form, right.name, tokens.next().text], ['hpid++', 'ready', 'within']);
  });

  it('says what is wrong, and where', () => {
    assert.deepEqual(failure('a + * )'), ['Expected an expression, not ")".', ')']);
    assert.deepEqual(failure('a[1'), ['Expected "]", but nothing follows.', '']);
    assert.deepEqual(failure('a b'), ['Expected an operator, not "b".', 'b']);
    assert.deepEqual(failure('1 + "ab'), ['The closing quote is missing.', '"ab']);
    assert.match(failure('00800000')[0], /leading 0 means octal/);
    assert.match(failure('18446744073709551616')[0], /does not fit in 64 bits/);
  });

  it('allows nesting 200 deep, and names the limit past it', () => {
    const nested = (depth) => `${'('.repeat(depth)}1${')'.repeat(depth)}`;
    assert.equal(parseExpression(nested(200)).value, 1n);
    const deep = ['-', 'a=', 'a?b:', 'f(', 'a[', '(int)', 'sizeof '].map(
      (step) => `${step.repeat(100_000)}1`,
    );
    for (const text of [nested(201), ...deep, `(int${'(*'.repeat(100_000)}`]) {
      assert.match(failure(text)[0], /limit of 200/);
    }
  });

  it('refuses a chain too long to walk', () => {
    for (const step of ['+a', '.a', ',a'])
      assert.match(failure(`a${step.repeat(100_000)}`)[0], /limit of 1000/);
  });
});
