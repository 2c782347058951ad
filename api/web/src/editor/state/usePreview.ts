import { useEffect, useMemo, useState } from "react";
import type { PreviewEntryQuery, Profile } from "../../generated/graphql";
import { RequestError, request } from "../../graphql/client";
import { type Entry, recordOf, toEntryInput } from "../model/entry";
import type { FormSchema } from "../model/formSchema";
import { asObjects, type JsonObject } from "../model/json";
import { valueAt, withValue } from "../model/paths";
import { rowsOf } from "../model/rows";
import { serializeRecord } from "../model/serialize";
import { PreviewEntry, required } from "../queries";

type PreviewResponse = NonNullable<NonNullable<PreviewEntryQuery["database"]>["entryPreview"]>;

export interface Preview extends Omit<PreviewResponse, "record"> {
  record: JsonObject;
  /** The row ids of the exchanges that were sent. */
  rows: readonly string[];
}

export interface PreviewState {
  /** It may be of an earlier state of the entry, unless `isCurrent`. */
  preview?: Preview;
  error?: RequestError;
  isCurrent: boolean;
}

const DEBOUNCE_MS = 350;
const FILES = ["description.technology.pictures", "description.geography.gis"];

/** Empties attachments, which would otherwise be sent again with every preview. */
function withoutFiles(record: JsonObject): JsonObject {
  return FILES.reduce((result, path) => {
    const files = asObjects(valueAt(result, path)).map((file) => ({ ...file, content: "" }));
    return files.length ? withValue(result, path, files) : result;
  }, record);
}

/** Asks the server to check and evaluate the entry whenever the typing pauses. */
export function usePreview(
  database: string,
  entry: Entry,
  form: FormSchema,
  profile: Profile,
): PreviewState {
  const { kind, key, base, draft, edition, copyOf, record, related, merges } = entry;
  const inputs = useMemo(
    () => ({
      database,
      form,
      profile,
      entry: { kind, key, base, draft, edition, copyOf, record, related, merges, reason: "" },
    }),
    [database, form, profile, kind, key, base, draft, edition, copyOf, record, related, merges],
  );
  const [last, setLast] = useState<Omit<PreviewState, "isCurrent"> & { of?: object }>({});
  useEffect(() => {
    const controller = new AbortController();
    const timer = setTimeout(async () => {
      const { database, form, profile, entry } = inputs;
      const { record, rows } = serializeRecord(withoutFiles(entry.record), form);
      try {
        const variables = { database, profile, entry: toEntryInput(entry, record) };
        const response = await request(PreviewEntry, variables, controller.signal);
        const preview = required(response.database?.entryPreview);
        setLast({ of: inputs, preview: { ...preview, record: recordOf(preview), rows } });
      } catch (error) {
        if (controller.signal.aborted) return;
        if (!(error instanceof RequestError)) throw error;
        setLast({ of: inputs, error });
      }
    }, DEBOUNCE_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [inputs]);
  return { preview: last.preview, error: last.error, isCurrent: last.of === inputs };
}

/** An exchange as the server's preview evaluated it. */
export interface PreviewedRow {
  row: JsonObject;
  hasNewFlow: boolean;
}

/** Indexes the preview's exchanges by row id. */
export function previewedRows(preview?: Preview): Map<string, PreviewedRow> {
  const rows = rowsOf(preview?.record ?? {});
  const newFlows = new Set(preview?.newFlows);
  return new Map(
    preview?.rows.map((rowId, index) => [
      rowId,
      { row: rows[index] ?? {}, hasNewFlow: newFlows.has(index) },
    ]),
  );
}
