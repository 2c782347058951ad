import type { EditedDraftFragment } from "../../generated/graphql";
import { unscaledFields } from "../model/amounts";
import type { FormSchema } from "../model/formSchema";
import { asObjects, asText, type JsonObject } from "../model/json";
import { isWithin, parentPath, valueAt } from "../model/paths";
import { flowOf, keyOfFlow, relocatePath, rowIdOf, rowsOf } from "../model/rows";
import type { Note } from "../model/serialize";
import type { LoadedEntry } from "./loadEntry";
import type { Preview } from "./usePreview";

function commentNotes(draft: EditedDraftFragment): Note[] {
  return draft.comments.map(({ author, text, assignee, doneBy, replyTo, ...comment }) => {
    const { field, label } = draft.comments.find(({ number }) => number === replyTo) ?? comment;
    const remedy = doneBy ? "(Done.)" : assignee && `(To do, for ${assignee}.)`;
    return { severity: "COMMENT", rule: "", field, label, cause: `${author}: ${text}`, remedy };
  });
}

function unscaledFieldNotes(record: JsonObject, before: JsonObject, form: FormSchema): Note[] {
  const earlier = new Map(rowsOf(before).map((row) => [rowIdOf(row), row]));
  return rowsOf(record).flatMap((row, index) =>
    unscaledFields(row, earlier.get(rowIdOf(row)) ?? row).map((path) => ({
      severity: "WARNING",
      rule: "left_behind",
      field: `exchanges[${index}].${path}`,
      label: form.label(`exchanges[${index}].${path}`, record),
      cause: "It was stated for the earlier amount and unit, and is not scaled with them.",
      remedy: "Check that it still holds.",
    })),
  );
}

function strayShareNotes(previewed: JsonObject, form: FormSchema): Note[] {
  const keys = new Set(rowsOf(previewed).map(flowOf).map(keyOfFlow));
  return [...asObjects(valueAt(previewed, "allocation.factors")).entries()]
    .filter(([, { product }]) => !keys.has(asText(product)))
    .map(([index]) => `allocation.factors[${index}].product`)
    .map((field) => ({
      severity: "WARNING",
      rule: "stray_share",
      field,
      label: form.label(field, previewed),
      cause: "The process has no such product, so the share counts for nothing.",
      remedy: "Choose the product again, or remove the share.",
    }));
}

/** Gathers parse errors, findings and comments, with paths for the rows' present order. */
export function collectNotes(
  record: JsonObject,
  form: FormSchema,
  loaded: LoadedEntry,
  parseProblems: readonly Note[],
  preview?: Preview,
): Note[] {
  const currentIds = rowsOf(record).map(rowIdOf);
  const saved = rowsOf(loaded.entry.record).map(rowIdOf);
  const relocated = (notes: readonly Note[], oldIds: readonly string[]) =>
    notes.flatMap((note) => {
      const field = relocatePath(note.field, oldIds, currentIds);
      return field === undefined ? [] : [{ ...note, field }];
    });
  const { draft } = loaded;
  // The checks that returned a draft are made again with every change, and go once they pass.
  const findings = preview
    ? relocated(preview.checks.findings, preview.rows)
    : relocated(draft?.failedChecks.length ? draft.failedChecks : (draft?.faults ?? []), saved);
  const formulas = findings.filter(
    ({ rule, severity }) => rule === "formula" && severity === "ERROR",
  );
  const valueless = formulas.map(({ field }) => field.replace("documentation.formula", "amount"));
  // A finding is left out if it only follows from a parse error or a faulty formula.
  const isRedundant = (note: Note) =>
    parseProblems.some(
      ({ field }) => isWithin(note.field, field) || note.field === parentPath(field),
    ) ||
    (note.field.endsWith(".amount") && valueless.includes(note.field));
  return [
    ...parseProblems,
    ...findings.filter((note) => !isRedundant(note)),
    ...strayShareNotes(preview?.record ?? {}, form),
    ...unscaledFieldNotes(record, loaded.entry.record, form),
    ...relocated(draft ? commentNotes(draft) : [], saved),
  ];
}
