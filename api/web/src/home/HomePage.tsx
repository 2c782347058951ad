import { useState } from "react";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { Search } from "../search/Search";
import { useTitle } from "../shell/title";
import { ComputePanel } from "../transfer/ComputePanel";
import { DropZone } from "../transfer/DropZone";
import { ImportForm } from "../transfer/ImportForm";
import { ImportJob } from "../transfer/ImportJob";
import { Failure, Status, useUrlState } from "../ui";
import { DatabaseCard } from "./DatabaseCard";
import { Systems } from "./Systems";
import "./home.css";

const DatabaseNames = graphql(`
  query DatabaseNames { databases { name } }
`);

const SHOWN = 3;

export function HomePage() {
  useTitle("Databases");
  const query = useGraphql(DatabaseNames, {});
  return (
    <Status query={query}>
      {({ databases }) => <Home names={databases.map(({ name }) => name)} />}
    </Status>
  );
}

function Home({ names }: { names: string[] }) {
  const [asked] = useUrlState("database", "");
  const [listing, setListing] = useUrlState("databases", "");
  const [job, setJob] = useUrlState("job", "");
  const [computed] = useUrlState("compute", "");
  const [file, setFile] = useState<File>();
  const current = asked || (names.includes("demo") ? "demo" : names[0]) || "";
  const known = names.includes(current);
  const first = names.slice(0, SHOWN);
  const few = known && !first.includes(current) ? [...first.slice(0, -1), current] : first;

  return (
    <div className="stack home">
      <div className="toolbar">
        <h1 className="grow">Databases</h1>
        {names.length > SHOWN && (
          <button type="button" className="link" onClick={() => setListing(listing ? "" : "all")}>
            {listing ? "Show fewer" : `Show all ${names.length}`}
          </button>
        )}
      </div>
      {names.length === 0 && (
        <p className="muted">
          There is none yet. Import one here, or run <code>cradlegraph demo</code> for an example.
        </p>
      )}
      <div className="databases">
        {(listing ? names : few).map((name) => (
          <DatabaseCard key={name} name={name} current={name === current} />
        ))}
        <DropZone onFile={setFile} />
      </div>
      {file ? (
        <ImportForm
          key={`${file.name} ${file.lastModified}`}
          file={file}
          databases={names}
          onClose={() => setFile(undefined)}
          onStarted={setJob}
        />
      ) : (
        job && <ImportJob key={job} id={job} onClose={() => setJob("")} />
      )}
      {computed && <ComputePanel key={`compute ${computed}`} database={computed} />}
      {known && <Systems key={`systems ${current}`} database={current} />}
      {known && <Search key={current} database={current} />}
      {asked && !known && (
        <Failure message={`There is no database "${asked}". Choose one above.`} />
      )}
    </div>
  );
}
