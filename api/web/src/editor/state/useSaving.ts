import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";
import { RequestError, request } from "../../graphql/client";
import { useAnnounceMoves } from "../../links/Moves";
import { publishedPath } from "../../records/kinds";
import { draftPath } from "../../routes/paths";
import { toEntryInput } from "../model/entry";
import type { FormSchema } from "../model/formSchema";
import { serializeRecord } from "../model/serialize";
import { SaveEntry, SubmitEntry } from "../queries";
import { type EditConflict, findConflict, loadedDraft } from "./loadEntry";
import type { EntryState } from "./useEntryState";

export type SaveAction = "save" | "submit" | "compare";

/** The error codes that may mean that someone else changed the record or the draft. */
const CONFLICT_CODES = ["CONFLICT", "NOT_FOUND", "INVALID_REQUEST"];

/** Saves or submits the entry, and offers a merge if someone else has changed it meanwhile. */
export function useSaving(
  database: string,
  state: EntryState,
  form: FormSchema,
  onDraft: (id: string) => void,
) {
  const queries = useQueryClient();
  const navigate = useNavigate();
  const announce = useAnnounceMoves();
  const [conflict, setConflict] = useState<EditConflict>();
  const leaveFor = (address: string) => {
    state.forget();
    navigate(address, { replace: true });
    // The cache is reset after leaving, since a reset would also empty this page.
    setTimeout(() => queries.resetQueries());
  };

  const act = async (action: SaveAction) => {
    let { loaded } = state;
    const { entry, isChanged } = state;
    const checkForConflict = async () => {
      const latest = await findConflict(database, loaded);
      setConflict(latest);
      return latest;
    };
    if (action === "compare") {
      if (await checkForConflict()) return;
      throw new RequestError("No one else has changed it, so there is nothing to merge.", "");
    }
    if (!isChanged && entry.key && !entry.draft)
      return leaveFor(publishedPath(database, entry.kind, entry.key));
    const { record } = serializeRecord(entry.record, form);
    try {
      const input = toEntryInput(entry, record);
      const { saveEntry: draft } = await request(SaveEntry, { database, entry: input });
      // The draft's page lists the processes whose providers changed.
      if (draft.relinked.length) return leaveFor(draftPath(database, draft.id));
      if (draft.state === "PUBLISHED") {
        leaveFor(publishedPath(database, entry.kind, draft.key));
        return announce(draft.moves);
      }
      loaded = loadedDraft(draft);
      state.resetTo(loaded);
      onDraft(draft.id);
      if (action === "save") {
        queries.invalidateQueries();
        return;
      }
      await request(SubmitEntry, { database, id: draft.id, edition: draft.edition });
      leaveFor(draftPath(database, draft.id));
    } catch (error) {
      const mayConflict = error instanceof RequestError && CONFLICT_CODES.includes(error.code);
      if (!(mayConflict && (await checkForConflict()))) throw error;
    }
  };

  const mutation = useMutation({ mutationFn: act });
  return { mutation, conflict, stopMerging: () => setConflict(undefined) };
}
