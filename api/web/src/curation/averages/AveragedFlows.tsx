import type { PreviewedAverageFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { formatNumber, formatPeriod, inWords, joined } from "../../lib/format";
import { type Column, DataTable, Figure, TextList } from "../../ui";

graphql(`
  fragment PreviewedAverage on AveragePreview {
    product amount unit location time { start end } warnings
    members { process { ...NamedProcess } share }
    flows {
      name compartment direction unit amount values providers
      statistics { samples minimum maximum mean median sd }
    }
  }
`);

type Flow = PreviewedAverageFragment["flows"][number];

const figure = (title: string, value: (flow: Flow) => number | null): Column<Flow> => ({
  title,
  value,
  numeric: true,
  cell: (flow) => {
    const amount = value(flow);
    return amount === null ? "–" : <Figure value={amount} />;
  },
});

export function AveragedFlows({ of }: { of: PreviewedAverageFragment }) {
  const { product, amount, unit, location, time, members, warnings } = of;
  const subject = `For ${formatNumber(amount)} ${unit} of ${product}`;
  return (
    <>
      {warnings.length > 0 && (
        <div className="notice warning">
          <TextList items={warnings} />
        </div>
      )}
      <DataTable
        id="flows"
        title="Flows and their statistics"
        note={`${joined([subject, location, formatPeriod(time)])}. The statistics are of the members that report the flow, zeros included. The CSV also has each member's value.`}
        rows={of.flows}
        empty="The members have no inputs or emissions."
        columns={[
          {
            title: "Flow",
            value: (flow) => flow.name,
            cell: ({ name, compartment, direction, providers }) => (
              <>
                {name}
                <p className="muted small" title={providers.join("\n")}>
                  {joined([
                    inWords(direction),
                    compartment,
                    providers.length > 1 && `${providers.length} providers`,
                  ])}
                </p>
              </>
            ),
          },
          { title: "Direction", value: (flow) => inWords(flow.direction), csvOnly: true },
          { title: "Compartment", value: (flow) => flow.compartment, csvOnly: true },
          figure("Amount", (flow) => flow.amount),
          { title: "Unit", value: (flow) => flow.unit },
          {
            title: "Reported by",
            numeric: true,
            value: (flow) => flow.statistics.samples,
            cell: ({ statistics: { samples }, values }) => {
              const zeros = values.filter((value) => value === 0).length;
              return (
                <>
                  <span className={samples === values.length ? undefined : "badge warning"}>
                    {samples} of {values.length}
                  </span>
                  {zeros > 0 && <p className="muted small">{zeros} as zero</p>}
                </>
              );
            },
          },
          figure("Min", (flow) => flow.statistics.minimum),
          figure("Max", (flow) => flow.statistics.maximum),
          figure("Mean", (flow) => flow.statistics.mean),
          figure("Median", (flow) => flow.statistics.median),
          figure("Deviation", (flow) => flow.statistics.sd),
          ...members.map(({ process }, index) => ({
            title: `${index + 1}. ${process.name}`,
            value: (flow: Flow) => flow.values[index] ?? "not reported",
            csvOnly: true,
          })),
        ]}
      />
    </>
  );
}
