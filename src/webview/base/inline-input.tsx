import { useLayoutEffect, useRef } from 'preact/hooks';

interface InlineInputProps {
  label: string;
  initial: string;
  /** The user has typed `initial`, and goes on typing after it. */
  typed?: boolean;
  onCommit: (text: string) => void;
  /** `byKey` is false where the focus has moved elsewhere. */
  onCancel: (byKey: boolean) => void;
}

/** Edits a value where it stands. Only Enter commits, and a refresh leaves what has been typed alone. */
export function InlineInput({ label, initial, typed, onCommit, onCancel }: InlineInputProps) {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    input.current!.value = initial;
    input.current!.focus({ preventScroll: true });
    if (!typed) input.current!.select();
  }, []);

  function onKeyDown(event: KeyboardEvent) {
    // The editor must see its shortcuts, and the list around must not take these keys for its own.
    if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
    if (event.key === 'Enter') onCommit(input.current!.value);
    if (event.key === 'Escape') onCancel(true);
  }

  return (
    <input
      ref={input}
      class="inline-input"
      aria-label={label}
      spellcheck={false}
      onKeyDown={onKeyDown}
      onBlur={() => onCancel(false)}
      onPointerDown={(event) => event.stopPropagation()}
      onDblClick={(event) => event.stopPropagation()}
    />
  );
}
