import { useMutation } from '@tanstack/react-query';
import type { LucideIcon } from 'lucide-react';
import { createContext, use, useId, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { forgetKeys } from '../api/idempotency.ts';
import { queryClient } from '../api/queries.ts';
import { Notice } from './notice.tsx';

const Show = createContext<(dialog: ReactNode) => void>(() => undefined);

/** Holds the open dialog apart from its button, which a live update may take away or give another meaning. */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const [dialog, show] = useState<ReactNode>();
  return (
    <Show value={show}>
      {children}
      {dialog}
    </Show>
  );
}

/** For a dialog that follows from another's answer. */
export function useShowDialog(): (dialog: ReactNode) => void {
  return use(Show);
}

interface DialogButtonProps {
  opens: ReactNode;
  icon?: LucideIcon;
  look?: 'primary' | 'plain';
  /** For a screen reader, where the text alone doesn't say what the button acts on. */
  label?: string;
  children?: ReactNode;
}

export function DialogButton({ opens, icon: Icon, look, label, children }: DialogButtonProps): ReactNode {
  const show = use(Show);
  return (
    <button className={`button ${look ?? ''}`} aria-haspopup="dialog" aria-label={label} onClick={() => show(opens)}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}

interface DialogProps {
  title: string;
  footer?: ReactNode;
  closeLabel?: string;
  onSubmit?: () => void;
  children: ReactNode;
}

export function Dialog({ title, footer, closeLabel = 'Close', onSubmit, children }: DialogProps): ReactNode {
  const show = use(Show);
  const element = useRef<HTMLDialogElement>(null);
  const titleId = useId();

  useLayoutEffect(() => {
    const [dialog, opener] = [element.current, document.activeElement];
    forgetKeys();
    dialog?.showModal();
    return () => {
      dialog?.close();
      if (!opener?.isConnected) document.querySelector('main')?.focus({ preventScroll: true });
    };
  }, []);

  return (
    <dialog ref={element} aria-labelledby={titleId} onCancel={() => show(null)}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit?.();
        }}
      >
        <div className="stack">
          <h2 id={titleId}>{title}</h2>
          {children}
        </div>
        <footer>
          <button type="button" className="button" onClick={() => show(null)}>
            {closeLabel}
          </button>
          {footer}
        </footer>
      </form>
    </dialog>
  );
}

/** A ref for what appears at the end of a dialog, which may be taller than the screen. */
export function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

interface CommandProps<Result> {
  title: string;
  confirm: string;
  isDangerous?: boolean;
  isReady?: boolean;
  run: () => Promise<Result>;
  onDone?: (result: Result) => void;
  children: ReactNode;
}

/** Asks before a change. A refusal is shown in the server's words, and leaves the form as it was. */
export function CommandDialog<Result>(props: CommandProps<Result>): ReactNode {
  const { title, confirm, isDangerous, isReady = true, run, onDone, children } = props;
  const show = use(Show);
  const command = useMutation({
    mutationFn: run,
    // Also after a failure, since a command whose answer was lost may have taken effect.
    onSettled: () => void queryClient.invalidateQueries(),
  });
  const canRun = isReady && !command.isPending;
  const finish = (result: Result): void => {
    show(null);
    onDone?.(result);
  };

  return (
    <Dialog
      title={title}
      closeLabel="Cancel"
      onSubmit={() => canRun && command.mutate(undefined, { onSuccess: finish })}
      footer={
        <button className={isDangerous ? 'button danger' : 'button primary'} aria-disabled={!canRun}>
          {confirm}
        </button>
      }
    >
      {children}
      {command.error && (
        <div ref={reveal}>
          <Notice tone="bad">{command.error.message}</Notice>
        </div>
      )}
    </Dialog>
  );
}
