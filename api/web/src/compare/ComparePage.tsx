import { keepPreviousData } from "@tanstack/react-query";
import { useSearchParams } from "react-router";
import { CategoryChoice, useCategories } from "../analysis/CategoryChoice";
import { useGraphql } from "../graphql/client";
import { readMeasure } from "../process/demand";
import { type ComparedDemand, writeDemand } from "../routes/paths";
import { ProcessPicker } from "../search/ProcessPicker";
import { namesWith, useAccess, useDatabases } from "../session/access";
import { Closed } from "../session/Closed";
import { useSession } from "../session/session";
import { useTitle } from "../shell/title";
import { Empty, Loading, Status } from "../ui/Status";
import { useUrlChange } from "../ui/urlState";
import { SampledComparison } from "../uncertainty/SampledComparison";
import { Totals } from "./comparison";
import { DemandCard } from "./DemandCard";
import { Differences } from "./Differences";
import { cautions, readDemand } from "./demands";
import { Glance } from "./Glance";

export default function ComparePage() {
  useTitle("Compare");
  const texts = useSearchParams()[0].getAll("d");
  const change = useUrlChange();
  const demands = texts.map(readDemand);
  const [first] = demands;
  const access = useAccess();
  const isClosed = (demand: ComparedDemand | null) =>
    !!demand && access.hidesNumbers(demand.database);
  if (access.isPending) return <Loading />;
  return (
    <div className="stack">
      <h1>Compare</h1>
      <Adder
        usual={demands.at(-1)?.database}
        onAdd={(demand) => change({ d: [...texts, writeDemand(demand)] })}
      />
      <div className="demand-cards">
        {demands.map((demand, index) => (
          <DemandCard
            key={`${index} ${demand?.process}`}
            index={index}
            demand={demand}
            isClosed={isClosed(demand)}
            onChange={(changed) => change({ d: texts.with(index, writeDemand(changed)) })}
            onRemove={() => change({ d: texts.toSpliced(index, 1) })}
          />
        ))}
      </div>
      {demands.length < 2 && (
        <Empty>
          {first ? "Add another process" : "Add two or more processes, from any databases,"} to see
          how their footprints differ, and why.
        </Empty>
      )}
      {demands.length > 1 && demands.some(isClosed) && (
        <Empty>Remove the processes whose results are closed to you, to compare the others.</Empty>
      )}
      {first && !demands.some(isClosed) && demands.every((demand) => demand !== null) && (
        <Charts demands={demands} />
      )}
    </div>
  );
}

function Adder({ usual, onAdd }: { usual?: string; onAdd: (demand: ComparedDemand) => void }) {
  const query = useDatabases();
  const { role } = useSession();
  return (
    <Status query={query}>
      {({ databases }) => {
        const names = namesWith(databases, "NUMBERS");
        if (names.length === 0) {
          return role === "administrator" ? (
            <Empty>There is no database yet. Import one on the home page.</Empty>
          ) : (
            <Closed>Comparing needs a database's numbers, and here those are for members.</Closed>
          );
        }
        return (
          <ProcessPicker
            label="Add a process"
            databases={names}
            startIn={usual}
            onPick={({ database, key }) => onAdd({ database, process: key })}
          />
        );
      }}
    </Status>
  );
}

function Charts({ demands }: { demands: ComparedDemand[] }) {
  const { shared, isAll, isPending } = useCategories(demands.map(({ database }) => database));
  // The server's default is the first database's, which the others may lack.
  const measure = readMeasure(useSearchParams()[0]) ?? (isAll ? null : (shared[0] ?? null));
  const options = { placeholderData: keepPreviousData, enabled: !isPending };
  const query = useGraphql(Totals, { demands, measure }, options);
  const compared = query.data?.compare?.demands ?? [];
  return (
    <>
      {cautions(compared.map(({ result }) => result)).map((caution) => (
        <p key={caution} className="notice warning" role="status">
          {caution}
        </p>
      ))}
      <Status query={query}>{() => <Glance demands={compared} />}</Status>
      {(demands.length > 1 || query.isError) && (
        <div className="toolbar">
          <CategoryChoice categories={shared} used={compared[0]?.measure} />
        </div>
      )}
      {demands.length > 1 && query.isSuccess && <Differences demands={demands} measure={measure} />}
      {demands.length > 1 && !query.isError && (
        <SampledComparison
          demands={demands}
          compared={query.isSuccess && !query.isPlaceholderData ? compared : undefined}
        />
      )}
    </>
  );
}
