import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useSearchParams } from "react-router";
import type { Profile } from "../generated/graphql";
import { type RequestError, request } from "../graphql/client";
import { NotFound, RecordStatus } from "../layout/NotFound";
import { useUrlChange } from "../lib/urlState";
import { RECORD_KINDS } from "../records/kinds";
import { draftPath, processPath, systemPath } from "../routes/paths";
import { AccessNotice } from "../session/AccessNotice";
import { allows } from "../session/access";
import { Status } from "../ui";
import { Editor } from "./Editor";
import { asText } from "./model/json";
import { valueAt } from "./model/paths";
import { EditedDatabase, required, useFormSchema } from "./queries";
import { type EntrySource, isClosed, type LoadedEntry, loadEntry } from "./state/loadEntry";

export default function EditPage() {
  const [parameters] = useSearchParams();
  const change = useUrlChange();
  // An entry that is saved as a draft gets the draft's address, and stays open as it is.
  const [moved, setMoved] = useState<{ from: EntrySource; draft: string }>();
  const parameter = (name: string) => parameters.get(name) ?? "";
  const kind = RECORD_KINDS.find(
    (option) => option === (parameter("kind") || "process").toUpperCase(),
  );
  if (!kind)
    return <NotFound message={`Records of the kind “${parameter("kind")}” cannot be edited.`} />;
  const database = parameter("database");
  const key = parameter("key");
  const draft = parameter("draft");
  const source = { database, kind, key, draft, copy: parameter("copy") === "true" };
  const from = moved?.draft === draft ? moved.from : source;
  const onDraft = (draft: string) => {
    setMoved({ from, draft });
    change({ draft, key: null, copy: null });
  };
  return (
    <EntryLoader key={JSON.stringify(from)} source={from} urlSource={source} onDraft={onDraft} />
  );
}

async function load(source: EntrySource) {
  const database = required(
    (await request(EditedDatabase, { database: source.database })).database,
  );
  return {
    database,
    loaded: allows(database.access, "WRITE") ? await loadEntry(source) : undefined,
  };
}

type PageData = Awaited<ReturnType<typeof load>>;

interface Props {
  urlSource: EntrySource;
  onDraft: (id: string) => void;
}

function EntryLoader({ source, ...props }: Props & { source: EntrySource }) {
  // Never refetched while the form is open: a failure would lose the unsaved changes.
  const query = useQuery<PageData, RequestError>({
    queryKey: ["entry", source],
    queryFn: () => load(source),
    staleTime: "static",
    gcTime: 0,
  });
  return (
    <RecordStatus query={query} pick={(data) => data}>
      {({ database, loaded }) =>
        loaded ? (
          (notEditableNotice(database.name, loaded) ?? (
            <FormLoader {...props} database={database} loaded={loaded} />
          ))
        ) : (
          <AccessNotice>
            Only the providers who belong to <strong>{database.name}</strong> can enter data there.
          </AccessNotice>
        )
      }
    </RecordStatus>
  );
}

function notEditableNotice(database: string, { entry, draft }: LoadedEntry) {
  const { record, key } = entry;
  if (draft && (isClosed(draft) || draft.retires)) {
    return (
      <p className="notice">
        This draft {draft.retires ? "retires a record" : `is ${draft.state.toLowerCase()}`}, and has
        nothing to edit. <Link to={draftPath(database, draft.id)}>Go to the draft</Link>
      </p>
    );
  }
  const isSystem = asText(record.type) === "composite";
  if (!isSystem && !valueAt(record, "description.technology.contents.roll_up")) return null;
  return (
    <p className="notice">
      This is worked out from other processes, and is not edited here.
      <Link
        to={
          isSystem && key ? systemPath(database, key) : processPath(database, key || entry.copyOf)
        }
      >
        {isSystem ? "Go to the product system" : "Go to the roll-up"}
      </Link>
    </p>
  );
}

function FormLoader({ database, loaded, ...props }: Props & PageData & { loaded: LoadedEntry }) {
  const [profile, setProfile] = useState<Profile>(database.policy.profile);
  const { query, form } = useFormSchema(loaded.entry.kind, profile);
  const [last, setLast] = useState(form);
  if (form && form !== last) setLast(form);
  if (!last) return <Status query={query}>{() => null}</Status>;
  return (
    <Editor
      {...props}
      databases={[database.name, ...database.backgrounds]}
      initial={loaded}
      form={last}
      profile={profile}
      onProfile={setProfile}
    />
  );
}
