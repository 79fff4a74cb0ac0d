import { classes } from '../base/components';
import { hint } from '../base/hints';

interface WireProps {
  direction: 'up' | 'down';
  name?: string;
  level?: string;
  tone?: 'asserted' | 'busy' | 'blocked';
  changed?: boolean;
  meaning?: string;
}

/** An arrow between two rows of the diagram. With a meaning it is a signal, and otherwise the data's path. */
export function Wire({ direction, name, level, tone, changed, meaning }: WireProps) {
  const attributes = meaning
    ? { role: 'group' as const, 'aria-label': name, ...hint(meaning) }
    : { 'aria-hidden': true };
  return (
    <div class={classes('wire', direction, tone)} {...attributes}>
      <span class="arrow" />
      {name && (
        <span class={classes('label', changed && 'changed')}>
          {name} <span class="level">{level}</span>
        </span>
      )}
    </div>
  );
}
