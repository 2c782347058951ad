import { ChartFrame } from "../charts/ChartFrame";
import { drawFlowChart, type FlowChartBox } from "../charts/flowChart";
import type { CompositionFieldsFragment } from "../generated/graphql";
import { counted, formatCount, joined } from "../lib/format";
import { useProcessPath } from "../process/ProcessLink";
import { stageTones } from "./stages";
import { tiersOf } from "./tiers";

interface Props {
  name: string;
  composition: CompositionFieldsFragment;
  /** The members that deliver the function. */
  first: readonly string[];
  stageOf: (member: string) => string;
}

const MOST = { tiers: 4, members: 8 };
const WHOLE = "whole";

export function FlowChart({ name, composition: { members, deliveries }, first, stageOf }: Props) {
  const pathTo = useProcessPath();
  const named = new Map(members.map((member) => [member.key, member]));
  const present = deliveries.filter(({ provider }) => named.has(provider));
  const starts = first.filter((key) => named.has(key));
  const tiers = tiersOf(starts, present, MOST, (key) => !!stageOf(key));
  const shown = tiers.flatMap((tier) => tier.shown);
  const tones = stageTones(members.map(({ key }) => stageOf(key)));
  const boxOf = (key: string): FlowChartBox => {
    const { name = key, location, database = "" } = named.get(key) ?? {};
    const stage = stageOf(key);
    const to = pathTo(database, key);
    return { id: key, name, detail: joined([stage, location]), tone: tones.get(stage), to };
  };
  const columns = tiers.map(({ shown, more }, tier) => [
    ...shown.map(boxOf),
    ...(more ? [{ id: `more ${tier}`, name: `and ${formatCount(more)} more`, detail: "" }] : []),
  ]);
  const arrows = [
    ...starts.map((key) => ({ provider: key, consumer: WHOLE, flow: "" })),
    ...present,
  ];
  const subject = `${name}: ${formatCount(shown.length)} of ${counted(members.length, "member")}`;
  return (
    <ChartFrame
      caption={{ title: "Flow chart", subject, warnings: [] }}
      legend={[...tones].map(([label, tone]) => ({ label, tone }))}
      note="Products flow from right to left. Each member stands in its nearest tier, and only the flows into the next tier are drawn."
      table={{
        header: ["Member", "Tier", "Stage"],
        rows: tiers.flatMap((tier, index) =>
          tier.shown.map((key) => [boxOf(key).name, index + 1, stageOf(key)]),
        ),
      }}
      draw={(width) =>
        drawFlowChart([[{ id: WHOLE, name, detail: "" }], ...columns], arrows, width)
      }
    />
  );
}
