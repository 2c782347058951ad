import type { ComponentProps } from "react";

/** A button that does not submit the form that it is in. */
export function Button(props: ComponentProps<"button">) {
  return <button type="button" {...props} />;
}

export function RemoveButton({ what, onClick }: { what: string; onClick: () => void }) {
  return (
    <LinkButton className="remove" aria-label={`Remove ${what}`} onClick={onClick}>
      Remove
    </LinkButton>
  );
}

/** A button that looks like a link. */
export function LinkButton({ className, ...props }: ComponentProps<"button">) {
  return <button type="button" className={className ? `link ${className}` : "link"} {...props} />;
}
