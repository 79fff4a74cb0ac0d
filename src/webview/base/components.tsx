import type { ComponentChildren } from 'preact';
import { caller } from './connection';
import type { CommonCalls } from './messages';

const call = caller<CommonCalls>('extension');

/** The class names that apply, for a `class` attribute. */
export function classes(...names: (string | false | null | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}

/** A codicon, by its name. */
export function Icon({ name }: { name: string }) {
  return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
}

interface IconButtonProps {
  icon: string;
  label: string;
  onClick: () => void;
  disabled?: boolean;
  /** Makes it a toggle. */
  pressed?: boolean;
}

export function IconButton({ icon, label, onClick, disabled, pressed }: IconButtonProps) {
  return (
    <button
      class="icon-button"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      {...{ onClick, disabled }}
    >
      <Icon name={icon} />
    </button>
  );
}

interface BannerProps {
  kind: 'info' | 'warning' | 'error';
  children: ComponentChildren;
  /** Gives it a button that dismisses it. */
  onClose?: () => void;
}

export function Banner({ kind, children, onClose }: BannerProps) {
  return (
    <div class={`banner ${kind}`} role={kind === 'info' ? 'status' : 'alert'}>
      <Icon name={kind} />
      <div>{children}</div>
      {onClose && <IconButton icon="close" label="Dismiss" onClick={onClose} />}
    </div>
  );
}

export function EmptyState({ icon, children }: { icon: string; children: ComponentChildren }) {
  return (
    <div class="empty-state">
      <Icon name={icon} />
      {children}
    </div>
  );
}

/** The empty state of a view that needs a session. The children say what it would show. */
export function NoSession({ icon, children }: { icon: string; children: ComponentChildren }) {
  return (
    <EmptyState icon={icon}>
      <p>{children}</p>
      <button class="button" onClick={() => void call('startDebugging')}>
        Start Debugging
      </button>
    </EmptyState>
  );
}
