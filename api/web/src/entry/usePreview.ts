import { useEffect, useMemo, useState } from "react";
import type { PreviewEntryQuery, Profile } from "../generated/graphql";
import { RequestError, request } from "../graphql/client";
import type { Form } from "./model/form";
import { outgoing } from "./model/outgoing";
import { type Fields, itemsOf, valueAt, withValue } from "./model/values";
import { entryOf, recordIn, type Work } from "./model/work";
import { PreviewEntry, present } from "./queries";

type Answer = NonNullable<NonNullable<PreviewEntryQuery["database"]>["entryPreview"]>;

export interface Preview extends Omit<Answer, "record"> {
  record: Fields;
  /** The marks of the exchanges that it was made of. */
  rows: readonly string[];
}

export interface Checked {
  /** It may be of an earlier state of the entry, unless `isCurrent`. */
  preview?: Preview;
  error?: RequestError;
  isCurrent: boolean;
}

const PAUSE = 350;
const FILES = ["description.technology.pictures", "description.geography.gis"];

/** Files would be sent again with every key that is pressed. */
function withoutFiles(record: Fields): Fields {
  return FILES.reduce((own, path) => {
    const files = itemsOf(valueAt(own, path)).map((file) => ({ ...file, content: "" }));
    return files.length ? withValue(own, path, files) : own;
  }, record);
}

/** What the server makes of the entry, asked for whenever the typing pauses. */
export function usePreview(database: string, work: Work, form: Form, profile: Profile): Checked {
  const { kind, key, base, draft, edition, copyOf, record, related, merges } = work;
  const asked = useMemo(
    () => ({
      database,
      form,
      profile,
      work: { kind, key, base, draft, edition, copyOf, record, related, merges, reason: "" },
    }),
    [database, form, profile, kind, key, base, draft, edition, copyOf, record, related, merges],
  );
  const [last, setLast] = useState<Omit<Checked, "isCurrent"> & { of?: object }>({});
  useEffect(() => {
    const asking = new AbortController();
    const timer = setTimeout(async () => {
      const { database, form, profile, work } = asked;
      const { record, rows } = outgoing(withoutFiles(work.record), form);
      try {
        const variables = { database, profile, entry: entryOf(work, record) };
        const answer = await request(PreviewEntry, variables, asking.signal);
        const made = present(answer.database?.entryPreview);
        setLast({ of: asked, preview: { ...made, record: recordIn(made), rows } });
      } catch (error) {
        if (asking.signal.aborted) return;
        if (!(error instanceof RequestError)) throw error;
        setLast({ of: asked, error });
      }
    }, PAUSE);
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [asked]);
  return { preview: last.preview, error: last.error, isCurrent: last.of === asked };
}
