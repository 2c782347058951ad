import { type BarRow, drawBars } from "../charts/bars";
import { ChartFrame } from "../charts/ChartFrame";
import { isOnMap } from "../charts/map/atlas";
import { drawMap } from "../charts/map/draw";
import { balanceLegend, sum } from "../charts/scale";
import { useAnalysis } from "../demand/queries";
import type { ContributionFieldsFragment } from "../generated/graphql";
import { formatShare } from "../lib/format";
import { Status } from "../ui";
import { captionOf } from "./captions";
import {
  type Contribution,
  Contributions,
  partHint,
  partRow,
  remainderItems,
  toneOfPart,
} from "./contributions";

const MOST = 500;
const LISTED = 10;
const NOTE =
  "A circle's area is the direct burden of the processes in that place. A region's circle does not include its countries' own. The list adds up to the total.";

export default function MapView() {
  const query = useAnalysis(Contributions, { by: "REGION", first: MOST });
  return (
    <Status
      query={query}
      isEmpty={({ contributions }) => !contributions.items.length}
      empty="No place contributes in this measure. Choose another."
    >
      {(analysis) => <MapChart analysis={analysis} />}
    </Status>
  );
}

function MapChart({ analysis }: { analysis: ContributionFieldsFragment }) {
  const { unit } = analysis.measure;
  const items = [...analysis.contributions.items, ...remainderItems(analysis.contributions)];
  const mapped = items.filter(({ part }) => isOnMap(part.countries));
  const unmapped = items.filter((item) => !mapped.includes(item));
  const places = mapped.map((item) => ({
    ...item,
    code: item.part.key,
    countries: item.part.countries,
    hint: partHint(item, unit),
  }));
  const lists = [listOf("On the map", mapped), listOf("Not on the map", unmapped)];
  const rows = lists.flat();
  return (
    <ChartFrame
      caption={captionOf("Where the burden arises", analysis)}
      legend={balanceLegend([
        ...items.map(toneOfPart),
        ...rows.map((row) => row.bars[0]?.tone ?? ""),
      ])}
      note={NOTE}
      table={{
        header: ["Place", "Code", "On the map", `Value (${unit})`, "Share"],
        rows: items.map((item) => {
          const { part, value, share } = item;
          return [part.name, part.key, mapped.includes(item) ? "yes" : "no", value, share];
        }),
      }}
      draw={(width) => drawMap(places, (room) => drawBars(rows, room), width)}
    />
  );
}

function listOf(heading: string, all: Contribution[]): BarRow[] {
  if (!all.length) return [];
  const items = all.slice(0, LISTED);
  const others = all.slice(LISTED);
  const remainder = sum(others.map((item) => item.value));
  return [
    { label: `${heading}: ${formatShare(sum(all.map((item) => item.share)))}`, bars: [] },
    ...[...items, ...remainderItems({ items, remainder, others: others.length })].map((item) =>
      partRow(item),
    ),
  ];
}
