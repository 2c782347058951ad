import { Link } from "react-router";
import { sourcePath } from "../../routes/paths";
import { downloadBlob } from "../../ui/download";
import { LinkButton } from "../../ui/form";
import { joined } from "../../ui/words";
import { useDemand } from "../demand";

export interface CitedSource {
  id: string;
  title: string;
  citation: string;
}

export function Citations({
  ids,
  sources,
}: {
  ids: readonly string[];
  sources: readonly CitedSource[];
}) {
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

/** Saved and never opened here, since a dataset's file may hold a script. */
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
