import type { ReactNode } from "react";

/** A heading over some fields. The style sheet hides it when they are all empty. */
export function Topic({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="topic">
      <h3>{title}</h3>
      <div>{children}</div>
    </div>
  );
}
