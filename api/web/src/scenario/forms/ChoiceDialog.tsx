import { type ReactNode, useEffect, useId, useRef } from "react";
import { createPortal } from "react-dom";
import type { ChoiceFormProps } from "./parts";

interface DialogProps {
  title: string;
  onAdd: ChoiceFormProps["onAdd"];
  onClose: () => void;
  children: (add: ChoiceFormProps["onAdd"]) => ReactNode;
}

/** Outside the page's own elements, since the editor may stand in a form. */
export function ChoiceDialog(props: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => dialog.current?.showModal(), []);
  return createPortal(
    <dialog
      ref={dialog}
      className="card choice-dialog"
      aria-labelledby={id}
      onClose={props.onClose}
      onSubmit={(event) => event.stopPropagation()}
    >
      <div className="stack">
        <div className="toolbar">
          <h2 id={id} className="grow">
            {props.title}
          </h2>
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
        </div>
        {props.children((choices) => {
          dialog.current?.close();
          props.onAdd(choices);
        })}
      </div>
    </dialog>,
    document.body,
  );
}
