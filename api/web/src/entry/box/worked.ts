import { rowsOf } from "../model/rows";
import type { JsonObject } from "../model/values";
import type { Preview } from "../usePreview";

/** An exchange as the server made it. */
export interface PreviewedRow {
  row: JsonObject;
  hasNewFlow: boolean;
}

/** By their marks. */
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
