import { rowsOf } from "../model/rows";
import type { Fields } from "../model/values";
import type { Preview } from "../usePreview";

/** An exchange as the server made it. */
export interface Worked {
  row: Fields;
  hasNewFlow: boolean;
}

/** By their marks. */
export function workedRows(preview?: Preview): Map<string, Worked> {
  const rows = rowsOf(preview?.record ?? {});
  const news = new Set(preview?.newFlows);
  return new Map(
    preview?.rows.map((mark, at) => [mark, { row: rows[at] ?? {}, hasNewFlow: news.has(at) }]),
  );
}
