import type { ReactNode } from "react";
import { Link } from "react-router";
import { useDemand } from "../../demand/demand";
import { downloadBlob } from "../../lib/download";
import { joined } from "../../lib/format";
import { sourcePath } from "../../routes/paths";
import { LinkButton } from "../../ui";

export interface CitedSource {
  id: string;
  title: string;
  citation: string;
}

export function Citations(props: { ids: readonly string[]; sources: readonly CitedSource[] }) {
  const { ids, sources } = props;
  const { database } = useDemand();
  return [...new Set(ids)].map((id) => {
    const source = sources.find((candidate) => candidate.id === id);
    return (
      <div key={id}>
        {source ? (
          <Link to={sourcePath(database, id)}>{source.title || source.citation || id}</Link>
        ) : (
          id
        )}
      </div>
    );
  });
}

export function actorNames(
  ids: readonly string[],
  actors: readonly { id: string; name: string; organisation: string; email: string }[],
): string[] {
  return ids.map((id) => {
    const actor = actors.find((candidate) => candidate.id === id);
    return actor ? joined([actor.name, actor.organisation, actor.email]) : id;
  });
}

/** A button that downloads an attached file. It is never opened here, as it may hold a script. */
export function Attachment({ name, content }: { name: string; content: string }) {
  if (!content) return <div>{name}</div>;
  const save = () => {
    const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
    downloadBlob(name, new Blob([bytes], { type: "application/octet-stream" }));
  };
  return (
    <div>
      <LinkButton onClick={save}>{name}</LinkButton>
    </div>
  );
}

export function attachments(files: readonly { name: string; content: string }[]) {
  return [...files.entries()].map(([place, file]) => <Attachment key={place} {...file} />);
}

/** A heading over some fields. The style sheet hides it when they are all empty. */
export function Topic({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="topic">
      <h3>{title}</h3>
      <div>{children}</div>
    </div>
  );
}
