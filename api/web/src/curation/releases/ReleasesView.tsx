import { useUrlChange, useUrlState } from "../../lib/urlState";
import { namesWith, useDatabases } from "../../session/access";
import { asOptions, Empty, Select, Status } from "../../ui";
import { MovedScores } from "./MovedScores";
import { ReleaseRecords } from "./ReleaseRecords";

const VIEWS = { scores: "Scores", records: "Records" };
const RESET = { after: null, uncompared: null, record: null };

export default function ReleasesView({ database }: { database: string }) {
  const query = useDatabases();
  const [earlier] = useUrlState("earlier", "");
  const [view] = useUrlState("view", "scores");
  const change = useUrlChange();
  const others = namesWith(query.data?.databases ?? [], "NUMBERS").filter(
    (name) => name !== database,
  );
  const View = view === "records" ? ReleaseRecords : MovedScores;
  return (
    <Status
      query={query}
      isEmpty={() => others.length === 0}
      empty="Import another release as a database of its own, to compare this one with it."
    >
      {() => (
        <>
          <div className="toolbar">
            <Select
              label="Earlier release"
              value={earlier}
              options={[["", "Choose a database"], ...asOptions(others)]}
              onChange={(name) => change({ ...RESET, earlier: name || null, indicator: null })}
            />
            {earlier && (
              <Select
                label="Compare"
                value={view}
                options={Object.entries(VIEWS)}
                onChange={(view) => change({ ...RESET, view })}
              />
            )}
          </div>
          {earlier ? (
            <View earlier={earlier} later={database} />
          ) : (
            <Empty>Choose one to see what changed since, and which scores moved.</Empty>
          )}
        </>
      )}
    </Status>
  );
}
