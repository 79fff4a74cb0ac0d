import { InputError } from '../../hpi/errors';

/** How numbers are shown. It passes from a value to its members and elements. */
export interface Format {
  /** Hex, decimal, octal, binary, character or string. */
  letter?: 'x' | 'd' | 'o' | 'b' | 'c' | 's';
  /** The number of fraction bits in a Q format. */
  q?: number;
  /** The editor's own hex switch. Unlike `x`, it leaves floats alone, and gives way to any suffix. */
  hex?: boolean;
}

export interface FormattedText {
  expression: string;
  format: Format;
  /** From `p,64`. */
  count?: number;
}

const MAX_FRACTION_BITS = 63;

/** Takes suffixes such as `,x`, `,q15` and `,64` off an expression. Parentheses keep a comma an operator. */
export function splitFormat(text: string): FormattedText {
  const result: FormattedText = { expression: text, format: {} };
  for (let styled = false; ;) {
    const comma = result.expression.lastIndexOf(',');
    if (comma < 0) return result;
    const suffix = result.expression.slice(comma + 1).trim();
    if (result.count === undefined && /^(\d+|0x[\da-f]+)$/i.test(suffix)) {
      result.count = Number(suffix);
    } else if (!styled && /^([xdobcs]|[qQ]\d+)$/.test(suffix)) {
      result.format = suffix.length === 1 ? { letter: suffix as Format['letter'] } : qFormat(suffix);
      styled = true;
    } else {
      return result;
    }
    result.expression = result.expression.slice(0, comma);
  }
}

function qFormat(suffix: string): Format {
  const q = Number(suffix.slice(1));
  if (q > MAX_FRACTION_BITS) throw new InputError(`A Q format goes from q0 to q${MAX_FRACTION_BITS}.`);
  return { q };
}

/** The suffix that gives an expression this format. */
export function formatSuffix({ letter, q }: Format): string {
  if (q !== undefined) return `,q${q}`;
  return letter ? `,${letter}` : '';
}
