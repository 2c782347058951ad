import type { RangeFieldsFragment } from "../generated/graphql";
import type { Column } from "../ui";
import { Figure, figureColumn, UNIT } from "../ui";
import { formatError } from "./describe";

export type Estimated = RangeFieldsFragment & {
  static: number;
  unit: string;
  errors: RangeFieldsFragment;
};

const FIGURES: [keyof RangeFieldsFragment, string][] = [
  ["mean", "Mean"],
  ["median", "Median"],
  ["sd", "Deviation"],
  ["p2_5", "2.5% point"],
  ["p97_5", "97.5% point"],
];

export const ERRORS_NOTE =
  "Under each figure is its standard error, which four times the samples would halve. With very wide spreads, trust the percentiles over the mean and the deviation.";

export const CATEGORY: Column<{ category: string; method: string }>[] = [
  {
    title: "Category",
    value: (row) => row.category,
    cell: (row) => (
      <>
        {row.category}
        <div className="muted small">{row.method}</div>
      </>
    ),
  },
  { title: "Method", value: (row) => row.method, csvOnly: true },
];

export const ESTIMATES: Column<Estimated>[] = [
  figureColumn("Static", (row) => row.static),
  ...FIGURES.flatMap(([name, title]): Column<Estimated>[] => [
    {
      title,
      numeric: true,
      value: (row) => row[name],
      cell: (row) => (
        <>
          <Figure value={row[name]} />
          <div className="muted small" title={`Standard error: ${row.errors[name]}`}>
            {formatError(row.errors[name], row[name])}
          </div>
        </>
      ),
    },
    { title: `${title}, standard error`, value: (row) => row.errors[name], csvOnly: true },
  ]),
  UNIT,
];

export function tableOf<Row>(columns: readonly Column<Row>[], rows: readonly Row[]) {
  return {
    header: columns.map(({ title }) => title),
    rows: rows.map((row) => columns.map(({ value }) => value(row))),
  };
}

export const QUARTILES: Column<{ lowerQuartile: number; upperQuartile: number }>[] = [
  { title: "Lower quartile", value: (row) => row.lowerQuartile },
  { title: "Upper quartile", value: (row) => row.upperQuartile },
];
