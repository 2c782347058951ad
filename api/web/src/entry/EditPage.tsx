import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useSearchParams } from "react-router";
import type { Profile } from "../generated/graphql";
import { type RequestError, request } from "../graphql/client";
import { draftPath, processPath, systemPath } from "../routes/paths";
import { allows } from "../session/access";
import { Closed } from "../session/Closed";
import { Found, NotFound } from "../shell/NotFound";
import { Status } from "../ui/Status";
import { useUrlChange } from "../ui/urlState";
import { Editing } from "./Editing";
import { KINDS } from "./kinds";
import { textOf, valueAt } from "./model/values";
import { type Asked, isClosed, type Opened, open } from "./opening";
import { EditedDatabase, present, useForm } from "./queries";

export default function EditPage() {
  const [parameters] = useSearchParams();
  const change = useUrlChange();
  // An entry that is saved as a draft gets the draft's address, and stays open as it is.
  const [moved, setMoved] = useState<{ from: Asked; draft: string }>();
  const given = (name: string) => parameters.get(name) ?? "";
  const kind = KINDS.find((own) => own === (given("kind") || "process").toUpperCase());
  if (!kind)
    return <NotFound message={`Records of the kind “${given("kind")}” cannot be edited.`} />;
  const database = given("database");
  const key = given("key");
  const draft = given("draft");
  const asked = { database, kind, key, draft, copy: given("copy") === "true" };
  const from = moved?.draft === draft ? moved.from : asked;
  const onDraft = (draft: string) => {
    setMoved({ from, draft });
    change({ draft, key: null, copy: null });
  };
  return <Opening key={JSON.stringify(from)} asked={from} address={asked} onDraft={onDraft} />;
}

async function load(asked: Asked) {
  const database = present((await request(EditedDatabase, { database: asked.database })).database);
  return { database, opened: allows(database.access, "WRITE") ? await open(asked) : undefined };
}

type Loaded = Awaited<ReturnType<typeof load>>;

interface Props {
  address: Asked;
  onDraft: (id: string) => void;
}

function Opening({ asked, ...props }: Props & { asked: Asked }) {
  // Never read again while it is open: a failure would take the form, and the work in it, away.
  const query = useQuery<Loaded, RequestError>({
    queryKey: ["entry", asked],
    queryFn: () => load(asked),
    staleTime: "static",
    gcTime: 0,
  });
  return (
    <Found query={query} pick={(data) => data}>
      {({ database, opened }) =>
        opened ? (
          (refusal(database.name, opened) ?? (
            <Formed {...props} database={database} opened={opened} />
          ))
        ) : (
          <Closed>
            Only the providers who belong to <strong>{database.name}</strong> can enter data there.
          </Closed>
        )
      }
    </Found>
  );
}

function refusal(database: string, { work, draft }: Opened) {
  const { record, key } = work;
  if (draft && (isClosed(draft) || draft.retires)) {
    return (
      <p className="notice">
        This draft {draft.retires ? "retires a record" : `is ${draft.state.toLowerCase()}`}, and has
        nothing to edit. <Link to={draftPath(database, draft.id)}>Go to the draft</Link>
      </p>
    );
  }
  const isSystem = textOf(record.type) === "composite";
  if (!isSystem && !valueAt(record, "description.technology.contents.roll_up")) return null;
  return (
    <p className="notice">
      This is worked out from other processes, and is not edited here.
      <Link
        to={isSystem && key ? systemPath(database, key) : processPath(database, key || work.copyOf)}
      >
        {isSystem ? "Go to the product system" : "Go to the roll-up"}
      </Link>
    </p>
  );
}

function Formed({ database, opened, ...props }: Props & Loaded & { opened: Opened }) {
  const [profile, setProfile] = useState<Profile>(database.policy.profile);
  const { query, form } = useForm(opened.work.kind, profile);
  const [last, setLast] = useState(form);
  if (form && form !== last) setLast(form);
  if (!last) return <Status query={query}>{() => null}</Status>;
  return (
    <Editing
      {...props}
      databases={[database.name, ...database.backgrounds]}
      first={opened}
      form={last}
      profile={profile}
      onProfile={setProfile}
    />
  );
}
