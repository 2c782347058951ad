import { type BarRow, shareBar } from "../charts/bars";
import { balanceTone } from "../charts/scale";
import { analysisQuery } from "../demand/queries";
import type { ContributionFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { formatCount, formatShare } from "../lib/format";

export const Contributions = analysisQuery(
  graphql(`
    fragment ContributionFields on Analysis {
      ...AnalysisCaption
      contributions(by: $by, first: $first) {
        items { part { key name detail countries process { key database } } value share }
        remainder
        others
      }
    }
  `),
  { by: "Grouping!", first: "Int!" },
);

export type Contribution = ContributionFieldsFragment["contributions"]["items"][number];

/** Returns the remainder as one more contribution, or nothing if there is none. */
export function remainderItems({
  items,
  remainder,
  others,
}: ContributionFieldsFragment["contributions"]) {
  const [first] = items;
  if (!others || !first) return [];
  const name = `Remainder: ${formatCount(others)} more`;
  const part = { key: "", name, detail: "", countries: [], process: null };
  return [{ part, value: remainder, share: (remainder * first.share) / first.value, isRest: true }];
}

export const toneOfPart = (item: Contribution) =>
  balanceTone("isRest" in item ? "remainder" : "product", item.value);

export function partRow(item: Contribution, to?: string): BarRow {
  const { name, detail } = item.part;
  const bar = shareBar(item.value, item.share, toneOfPart(item));
  return { label: name, detail: name.includes(detail) ? "" : detail, to, bars: [bar] };
}

export const partHint = ({ part, value, share }: Contribution, unit: string) =>
  `${part.name}\n${value} ${unit} (${formatShare(share)})`;
