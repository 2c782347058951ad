import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useNavigate } from "react-router";
import { RequestError, request } from "../graphql/client";
import { draftPath } from "../routes/paths";
import { shownAt } from "./kinds";
import type { Form } from "./model/form";
import { outgoing } from "./model/outgoing";
import { entryOf } from "./model/work";
import { type Overtaken, openedDraft, overtaken } from "./opening";
import { SaveEntry, SubmitEntry } from "./queries";
import type { Working } from "./useWork";

export type Action = "save" | "submit" | "compare";

/** The refusals that another's change of the record or the draft would explain. */
const OVERTAKING = ["CONFLICT", "NOT_FOUND", "INVALID_REQUEST"];

export function useSaving(
  database: string,
  working: Working,
  form: Form,
  onDraft: (id: string) => void,
) {
  const queries = useQueryClient();
  const navigate = useNavigate();
  const [overtaking, setOvertaking] = useState<Overtaken>();
  const leaveFor = (address: string) => {
    working.forget();
    navigate(address, { replace: true });
    // Once this page has been left, since it would be emptied too.
    setTimeout(() => queries.resetQueries());
  };

  const act = async (action: Action) => {
    let { opened } = working;
    const { work, isChanged } = working;
    const look = async () => {
      const found = await overtaken(database, opened);
      setOvertaking(found);
      return found;
    };
    if (action === "compare") {
      if (await look()) return;
      throw new RequestError("No one else has changed it, so there is nothing to merge.", "");
    }
    if (!isChanged && work.key && !work.draft)
      return leaveFor(shownAt(database, work.kind, work.key));
    const { record } = outgoing(work.record, form);
    try {
      const entry = entryOf(work, record);
      const { saveEntry: draft } = await request(SaveEntry, { database, entry });
      // Its page names the processes whose results it has moved.
      if (draft.relinked.length) return leaveFor(draftPath(database, draft.id));
      if (draft.state === "PUBLISHED") return leaveFor(shownAt(database, work.kind, draft.key));
      opened = openedDraft(draft);
      working.goOnFrom(opened);
      onDraft(draft.id);
      if (action === "save") {
        queries.invalidateQueries();
        return;
      }
      await request(SubmitEntry, { database, id: draft.id, edition: draft.edition });
      leaveFor(draftPath(database, draft.id));
    } catch (error) {
      const mayBeOvertaken = error instanceof RequestError && OVERTAKING.includes(error.code);
      if (!(mayBeOvertaken && (await look()))) throw error;
    }
  };

  const write = useMutation({ mutationFn: act });
  return { write, overtaking, stopMerging: () => setOvertaking(undefined) };
}
