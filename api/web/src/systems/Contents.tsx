import { AverageContents } from "../curation/averages/AverageContents";
import { useProcessQuery } from "../demand/queries";
import type { ContentsFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { counted } from "../lib/format";
import { memberColumn } from "../process/results/columns";
import { DataTable, Empty, ErrorMessage, Help, Status } from "../ui";
import { FlowChart } from "./FlowChart";
import { GoalAndScope, RollUpRecipe } from "./GoalAndScope";

graphql(`
  fragment CompositionFields on Composition {
    members { ...NamedProcess }
    missing
    fault
    deliveries { provider consumer flow }
  }
`);

graphql(`
  fragment ContentsFields on Process {
    ...ProcessSummary
    composition { ...CompositionFields }
    modelling { intendedApplication dataTreatment }
    parameters { name value formula }
    description {
      technicalScope
      technology {
        contents {
          referenceProcess usesBackground
          requirements { name amount unit }
          referenceFlows { process stage }
          stages { process stage }
          average { ...StoredAverage }
          rollUp { gaps recipe { process outside depth membersOnly allocation } }
        }
      }
    }
  }
`);

const ProcessContents = graphql(`
  query ProcessContents($database: String!, $process: String!) {
    database(name: $database) { process(id: $process) { ...ContentsFields } }
  }
`);

export default function Contents() {
  const query = useProcessQuery(ProcessContents);
  return <Status query={query}>{(process) => process && <Parts process={process} />}</Status>;
}

function Parts({ process }: { process: ContentsFieldsFragment }) {
  const { composition, name } = process;
  const { contents } = process.description.technology;
  if (!composition || !contents) return <Empty>This process contains no others.</Empty>;
  const { members, deliveries, missing, fault } = composition;
  const named = new Map(members.map((member) => [member.key, member]));
  const demanded = contents.referenceFlows.filter(({ stage }) => stage);
  const stages = new Map<string, string>();
  for (const [key, flows] of Map.groupBy(demanded, (flow) => flow.process)) {
    stages.set(key, [...new Set(flows.map(({ stage }) => stage))].join(", "));
  }
  for (const { process: key, stage } of contents.stages) stages.set(key, stage);
  const stageOf = (key: string) => stages.get(key) ?? "";
  const first = [...contents.referenceFlows.map((flow) => flow.process), contents.referenceProcess];
  const lacksFlows = fault
    ? `They cannot be worked out. ${fault}`
    : contents.rollUp && deliveries.length === 0 && "This roll-up records none.";

  const lost = missing.length > 0 && (
    <ErrorMessage
      message={`It names ${counted(missing.length, "member")} that the database no longer has: ${missing.slice(0, 5).join(", ")}.`}
    />
  );
  if (contents.average) {
    return (
      <>
        {lost}
        <AverageContents process={process} average={contents.average} named={named} />
      </>
    );
  }

  return (
    <>
      {lost}
      {contents.rollUp ? (
        <RollUpRecipe process={process} source={named.get(contents.rollUp.recipe.process)} />
      ) : (
        <GoalAndScope process={process} />
      )}
      {!lacksFlows && (
        <FlowChart name={name} composition={composition} first={first} stageOf={stageOf} />
      )}
      <DataTable
        id="members"
        title={<Help term="member">Members</Help>}
        rows={members}
        empty="It has no members."
        columns={[
          memberColumn("Process", "key", named),
          { title: "Stage", value: (row) => stageOf(row.key), csvOnly: stages.size === 0 },
          { title: "Database", value: (row) => row.database },
          { title: "Key", value: (row) => row.key, csvOnly: true },
        ]}
      />
      <DataTable
        id="flows"
        title="Intermediate flows"
        rows={deliveries}
        empty={lacksFlows || "No member supplies another."}
        columns={[
          { title: "Flow", value: (row) => row.flow },
          memberColumn("Provider", "provider", named),
          memberColumn("Consumer", "consumer", named),
        ]}
      />
    </>
  );
}
