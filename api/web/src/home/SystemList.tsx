import { Link } from "react-router";
import { formatCount } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { processPath } from "../routes/paths";
import { isSystem } from "../systems/processSummary";
import { useSystems } from "../systems/queries";
import { RefreshRollUpButton } from "../systems/StaleNotice";
import { LinkButton } from "../ui/buttons";
import { Help } from "../ui/Help";
import { ErrorMessage } from "../ui/Status";

const SHOWN = 6;

export function SystemList({ database }: { database: string }) {
  const { data, error } = useSystems(database);
  const [listing, setListing] = useUrlState("systems", "");
  const systems = data?.database?.systems ?? [];
  if (!error && systems.length === 0) return null;
  return (
    <section className="card stack tight systems" aria-labelledby="systems-title">
      <div className="toolbar">
        <h2 id="systems-title" className="grow">
          <Help term="product system">Product systems</Help> and{" "}
          <Help term="roll-up">roll-ups</Help>
        </h2>
        {systems.length > SHOWN && (
          <LinkButton onClick={() => setListing(listing ? "" : "all")}>
            {listing ? "Show fewer" : `Show all ${formatCount(systems.length)}`}
          </LinkButton>
        )}
        {systems.some((system) => system.staleBecause) && (
          <RefreshRollUpButton database={database} process={null} />
        )}
      </div>
      {error && <ErrorMessage message={error.message} />}
      {systems.length > 0 && (
        <ul className="plain">
          {(listing ? systems : systems.slice(0, SHOWN)).map((system) => (
            <li key={system.key}>
              <Link to={processPath(database, system.key, "contents")}>{system.name}</Link>{" "}
              <span className="badge">{isSystem(system) ? "System" : "Roll-up"}</span>{" "}
              {system.staleBecause && <span className="badge error">Stale</span>}
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}
