import { useLayoutEffect, useRef, useState } from 'preact/hooks';

const DELAY_MS = 400;
const MARGIN = 4;

/** The attributes that give an element a hover, which the keyboard and screen readers reach too. */
export function hint(text: string) {
  return { 'data-hint': text, 'aria-description': text, tabIndex: 0 };
}

/** Shows the `hint` of the element under the pointer, or of the one that the keyboard has reached. */
export function Hints() {
  const [target, setTarget] = useState<HTMLElement | null>(null);
  const box = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    let timer: number | undefined;
    let chosen: HTMLElement | null = null;
    function choose(next: HTMLElement | null) {
      if (next === chosen) return;
      chosen = next;
      clearTimeout(timer);
      setTarget(null);
      if (next) timer = window.setTimeout(() => setTarget(next), DELAY_MS);
    }
    const hide = () => choose(null);
    const hinted = ({ target }: Event) => (target as Element).closest<HTMLElement>('[data-hint]');

    const subscriptions = new AbortController();
    const options = { signal: subscriptions.signal, capture: true };
    document.addEventListener('pointerover', (event) => choose(hinted(event)), options);
    document.addEventListener(
      'keyup',
      (event) => choose(event.key === 'Tab' ? hinted(event) : null),
      options,
    );
    for (const name of ['click', 'focusout', 'wheel']) document.addEventListener(name, hide, options);
    document.documentElement.addEventListener('pointerleave', hide, { signal: subscriptions.signal });
    return () => subscriptions.abort();
  }, []);

  useLayoutEffect(() => {
    if (!target || !box.current) return;
    const anchor = target.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height, style } = box.current;
    const fitsBelow = anchor.bottom + height + 2 * MARGIN <= innerHeight;
    style.left = `${Math.max(MARGIN, Math.min(anchor.left, document.body.clientWidth - width - MARGIN))}px`;
    style.top = `${fitsBelow ? anchor.bottom + MARGIN : Math.max(MARGIN, anchor.top - height - MARGIN)}px`;
  });

  if (!target?.isConnected) return null;
  return (
    <div class="hint" role="tooltip" ref={box}>
      {target.dataset.hint}
    </div>
  );
}
