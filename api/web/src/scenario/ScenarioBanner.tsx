import { Link } from "react-router";
import { useDemand, useTabPath } from "../demand/demand";
import { useUrlChange } from "../lib/urlState";
import type { Tab } from "../process/tabs";
import { Help, LinkButton } from "../ui";
import { hasScenario, scenarioName } from "./choices";

export function ScenarioBanner({ tab }: { tab: Tab }) {
  const demand = useDemand();
  const tabPath = useTabPath();
  const change = useUrlChange();
  if (!hasScenario(demand)) return null;
  return (
    <section className="notice scenario-banner" aria-label="Scenario in force">
      <p>
        <strong>
          <Help term="scenario">Scenario</Help>: {scenarioName(demand)}.
        </strong>{" "}
        Results on this page include the changes. Exports of the database do not.
      </p>
      {tab.id !== "scenario" && <Link to={tabPath("scenario")}>See the changes</Link>}
      <LinkButton onClick={() => change({ scenario: null, choices: null }, true)}>
        Back to the stored data
      </LinkButton>
    </section>
  );
}

/** Warns, under a scenario, that a dataset's tab shows the stored data. */
export function StoredNotice({ tab }: { tab: Tab }) {
  const demand = useDemand();
  if (!hasScenario(demand) || !tab.worksWithoutResult || ["scenario", "quality"].includes(tab.id))
    return null;
  return (
    <p className="notice warning small">
      This tab shows the stored data, without the scenario's changes.
    </p>
  );
}
