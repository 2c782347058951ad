import { type ReactNode, useEffect, useId, useRef } from "react";
import { Button } from "./buttons";
import { HtmlForm } from "./form";
import { ErrorMessage } from "./Status";

export interface DialogProps {
  title: string;
  /** What the button that confirms says. */
  action: string;
  isReady?: boolean;
  mutation?: { isPending: boolean; error: Error | null };
  onConfirm: () => void;
  onClose: () => void;
  children: ReactNode;
}

/** A modal form with a confirm button. It stays open and filled in if the mutation fails. */
export function Dialog(props: DialogProps) {
  const { title, action, isReady = true, mutation, onConfirm, onClose, children } = props;
  const id = useId();
  const dialog = useModal();
  return (
    <dialog ref={dialog} className="card asking" aria-labelledby={id} onClose={onClose}>
      <HtmlForm className="stack" onSubmit={() => onConfirm()}>
        <h2 id={id}>{title}</h2>
        {children}
        {mutation?.error && <ErrorMessage message={mutation.error.message} />}
        <div className="toolbar">
          <Button onClick={() => dialog.current?.close()}>Cancel</Button>
          <button type="submit" className="primary" disabled={!isReady || mutation?.isPending}>
            {mutation?.isPending ? "Working…" : action}
          </button>
        </div>
      </HtmlForm>
    </dialog>
  );
}

/** A ref for a `<dialog>` that opens as a modal as soon as it is mounted. */
export function useModal() {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return dialog;
}
