import type { EditedDraftFragment } from "../generated/graphql";
import type { Form } from "./model/form";
import type { Note } from "./model/outgoing";
import { flowOf, followed, keyOfFlow, markOf, rowsOf } from "./model/rows";
import { leftBehind } from "./model/typed";
import { type Fields, isWithin, itemsOf, parentOf, textOf, valueAt } from "./model/values";
import type { Opened } from "./opening";
import type { Preview } from "./usePreview";

function commentsOn(draft: EditedDraftFragment): Note[] {
  return draft.comments.map(({ author, text, assignee, doneBy, replyTo, ...own }) => {
    const { field, label } = draft.comments.find(({ number }) => number === replyTo) ?? own;
    const remedy = doneBy ? "(Done.)" : assignee && `(To do, for ${assignee}.)`;
    return { severity: "COMMENT", rule: "", field, label, cause: `${author}: ${text}`, remedy };
  });
}

function spreadsLeftBehind(record: Fields, before: Fields, form: Form): Note[] {
  const earlier = new Map(rowsOf(before).map((row) => [markOf(row), row]));
  return rowsOf(record).flatMap((row, at) =>
    leftBehind(row, earlier.get(markOf(row)) ?? row).map((path) => ({
      severity: "WARNING",
      rule: "left_behind",
      field: `exchanges[${at}].${path}`,
      label: form.label(`exchanges[${at}].${path}`, record),
      cause: "It was stated for the earlier amount and unit, and is not scaled with them.",
      remedy: "Check that it still holds.",
    })),
  );
}

function strayShares(made: Fields, form: Form): Note[] {
  const keys = new Set(rowsOf(made).map(flowOf).map(keyOfFlow));
  return [...itemsOf(valueAt(made, "allocation.factors")).entries()]
    .filter(([, { product }]) => !keys.has(textOf(product)))
    .map(([at]) => `allocation.factors[${at}].product`)
    .map((field) => ({
      severity: "WARNING",
      rule: "stray_share",
      field,
      label: form.label(field, made),
      cause: "The process has no such product, so the share counts for nothing.",
      remedy: "Choose the product again, or remove the share.",
    }));
}

/** All that is said of the record, at the fields as they are placed now. */
export function notesOn(
  record: Fields,
  form: Form,
  opened: Opened,
  unread: readonly Note[],
  preview?: Preview,
): Note[] {
  const now = rowsOf(record).map(markOf);
  const saved = rowsOf(opened.work.record).map(markOf);
  const placed = (notes: readonly Note[], then: readonly string[]) =>
    notes.flatMap((note) => {
      const field = followed(note.field, then, now);
      return field === undefined ? [] : [{ ...note, field }];
    });
  const { draft } = opened;
  // The checks that returned a draft are made again with every change, and go once they pass.
  const findings = preview
    ? placed(preview.checks.findings, preview.rows)
    : placed(draft?.failedChecks.length ? draft.failedChecks : (draft?.faults ?? []), saved);
  const formulas = findings.filter(
    ({ rule, severity }) => rule === "formula" && severity === "ERROR",
  );
  const valueless = formulas.map(({ field }) => field.replace("documentation.formula", "amount"));
  // It only says again that something has no value.
  const follows = (note: Note) =>
    unread.some(({ field }) => isWithin(note.field, field) || note.field === parentOf(field)) ||
    (note.field.endsWith(".amount") && valueless.includes(note.field));
  return [
    ...unread,
    ...findings.filter((note) => !follows(note)),
    ...strayShares(preview?.record ?? {}, form),
    ...spreadsLeftBehind(record, opened.work.record, form),
    ...placed(draft ? commentsOn(draft) : [], saved),
  ];
}
