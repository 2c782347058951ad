import { useNavigate, useParams } from "react-router";
import { RecordActions } from "../entry/RecordActions";
import { graphql } from "../generated";
import type { ProcessOutlineFragment } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { ScenarioBanner, StoredNotice } from "../scenario/ScenarioBanner";
import { useAccess, useMayWrite } from "../session/access";
import { Boundary } from "../shell/Boundary";
import { comparisonWith } from "../shell/lastComparison";
import { Found, NotFound } from "../shell/NotFound";
import { PageHeader } from "../shell/PageHeader";
import { ModelActions } from "../systems/Actions";
import { hasContents, isRollUp, isSystem, kindOf, productsOfSystem } from "../systems/outline";
import { Staleness } from "../systems/Staleness";
import { Empty, Loading } from "../ui/Status";
import { DemandControls } from "./DemandControls";
import { DocumentedProcess } from "./DocumentedProcess";
import { useDemand } from "./demand";
import { Calculating, Headline, NoResult, useFootprint, Warnings } from "./Footprint";
import { TabBar } from "./TabBar";
import { Traits } from "./Traits";
import { CONTENTS, DECLARED, PARAMETERS, TABS, type Tab } from "./tabs";

graphql(`
  fragment ProcessOutline on Process {
    ...Traited
    declaredResults { module }
    formulas { parameters { name } exchanges { name } }
    ...ModelOutline
    products: exchanges(roles: [REFERENCE, CO_PRODUCT]) { role unit flow { key id name units } }
  }
`);

const ProcessHeading = graphql(`
  query ProcessHeading($database: String!, $process: String!) {
    database(name: $database) {
      indicators { method category }
      process(id: $process) { ...ProcessOutline }
    }
  }
`);

const ALL_TABS = [DECLARED, ...TABS];
// A product system has no exchanges, and supplies no process.
const NOT_OF_SYSTEMS = ["exchanges", "checks", "downstream"];

export default function ProcessPage() {
  const { database } = useDemand();
  const { tab } = useParams();
  const access = useAccess();
  if (tab && !ALL_TABS.some(({ id }) => id === tab)) return <NotFound />;
  if (access.isPending) return <Loading />;
  return access.hidesNumbers(database) ? <DocumentedProcess /> : <WholeProcess />;
}

function WholeProcess() {
  const { database, process } = useDemand();
  const query = useGraphql(ProcessHeading, { database, process });
  return (
    <Found query={query} pick={(data) => data.database?.process}>
      {(found) => <Process process={found} indicators={query.data?.database?.indicators ?? []} />}
    </Found>
  );
}

interface Props {
  process: ProcessOutlineFragment;
  indicators: readonly { method: string; category: string }[];
}

function Process({ process, indicators }: Props) {
  const demand = useDemand();
  const footprint = useFootprint();
  const mayWrite = useMayWrite(process.database);
  const navigate = useNavigate();
  const analysis = footprint.data?.database?.process?.analysis;
  const declares = process.declaredResults.length > 0;
  // Its total would be that of an inventory that it does not have.
  const onlyDeclares = analysis?.result.caveats.some(
    (caveat) => caveat.kind === "DECLARED_RESULTS" && caveat.process.key === process.key,
  );
  const problem = Number.isNaN(demand.amount)
    ? { code: "", message: "The amount is not a number. Write it like 1500, 0.5 or 2e3." }
    : footprint.error;
  const hasResult = !problem && !onlyDeclares;
  const neverHasResult = onlyDeclares || problem?.code === "UNSOLVABLE";
  const asked = useParams().tab;
  const { parameters, exchanges } = process.formulas;
  function isOffered(tab: Tab): boolean {
    if (tab === DECLARED) return declares;
    if (tab === PARAMETERS) return parameters.length > 0 || exchanges.length > 0;
    if (tab === CONTENTS) return hasContents(process);
    if (isSystem(process) && NOT_OF_SYSTEMS.includes(tab.id)) return false;
    return tab.standsAlone || !neverHasResult;
  }
  const tabs = ALL_TABS.filter((tab) => tab.id === asked || isOffered(tab));
  const first =
    neverHasResult && !declares ? (hasContents(process) ? CONTENTS.id : "exchanges") : "";
  const tab = tabs.find(({ id }) => id === (asked ?? first)) ?? tabs[0] ?? DECLARED;

  return (
    <>
      <PageHeader
        database={process.database}
        kind={kindOf(process)}
        name={process.name}
        actions={
          <div className="toolbar actions">
            <button
              type="button"
              disabled={!hasResult}
              onClick={() => navigate(comparisonWith(demand))}
            >
              Compare
            </button>
            {!isSystem(process) && !isRollUp(process) && (
              <RecordActions
                database={process.database}
                kind="PROCESS"
                id={process.key}
                name={process.name}
              />
            )}
            {mayWrite && (
              <ModelActions key={process.key} process={process} hasResult={!!hasResult} />
            )}
          </div>
        }
      >
        <Traits process={process} hasNumbers />
      </PageHeader>
      <Staleness process={process} caveats={analysis?.result.caveats ?? []} />
      <ScenarioBanner tab={tab} />
      <section data-system={isSystem(process)} className="card footprint" aria-label="Footprint">
        {problem ? (
          <NoResult code={problem.code} message={problem.message} retry={footprint.refetch} />
        ) : !analysis ? (
          <Calculating />
        ) : onlyDeclares ? (
          <p className="notice">
            This dataset declares its results and has no inventory, so no footprint is calculated
            for it.
          </p>
        ) : (
          <Headline analysis={analysis} stale={footprint.isPlaceholderData} />
        )}
        {!onlyDeclares && (
          <DemandControls
            products={
              isSystem(process) ? productsOfSystem(process, demand.product) : process.products
            }
            indicators={indicators}
            analysis={analysis}
          />
        )}
        {hasResult && analysis && <Warnings warnings={analysis.result.warnings} />}
      </section>
      <div className="with-views">
        <TabBar tabs={tabs} current={tab} />
        <div className="stack">
          <StoredNotice tab={tab} />
          <Boundary key={tab.id}>
            {!tab.standsAlone && declares && footprint.isPending && !problem ? (
              <Loading />
            ) : hasResult || tab.standsAlone ? (
              <tab.View />
            ) : (
              <Empty>This view needs a calculated result, and there is none.</Empty>
            )}
          </Boundary>
        </div>
      </div>
    </>
  );
}
