import type { DifferingRecordFragment, RecordKind } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { useDebouncedInput } from "../../lib/debounce";
import { counted, formatCount, inWords, joined } from "../../lib/format";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { KIND_OPTIONS, useRecordKind } from "../../records/kinds";
import { Empty, LinkButton, Pager, Select, Status, TextField, useCursor } from "../../ui";
import { ChangeBadge, Changes } from "../history/Changes";
import type { Releases } from "./MovedScores";

graphql(`
  fragment DifferingRecord on ReleaseDifference {
    change matchedBy amountsChanged flowsReplaced exchangesAdded exchangesRemoved
    earlier { key name place } later { key name place }
  }
`);

const DifferingRecords = graphql(`
  query DifferingRecords($earlier: String!, $later: String!, $kind: RecordKind!, $change: ReleaseChange, $text: String!, $after: String) {
    database(name: $later) {
      comparedWith(earlier: $earlier) {
        counts(kind: $kind) { changed added removed unchanged }
        records(kind: $kind, change: $change, nameContains: $text, after: $after) {
          totalCount pageInfo { hasNextPage endCursor } nodes { ...DifferingRecord }
        }
      }
    }
  }
`);

const ReleaseChanges = graphql(`
  query ReleaseChanges($earlier: String!, $later: String!, $kind: RecordKind!, $id: String!) {
    database(name: $later) {
      comparedWith(earlier: $earlier) { record(kind: $kind, id: $id) { name changes { ...ShownChange } } }
    }
  }
`);

const CHANGES = ["CHANGED", "ADDED", "REMOVED"] as const;

export function ReleaseRecords(releases: Releases) {
  const [record] = useUrlState("record", "");
  const kind = useRecordKind();
  return record ? (
    <OneRecord {...releases} kind={kind} id={record} />
  ) : (
    <List {...releases} kind={kind} />
  );
}

function List(props: Releases & { kind: RecordKind }) {
  const after = useCursor();
  const [text] = useUrlState("name", "");
  const [only] = useUrlState("only", "");
  const change = useUrlChange();
  const set = (name: string) => (value: string) => change({ [name]: value || null, after: null });
  const [typed, setTyped] = useDebouncedInput(text, set("name"));
  const query = useGraphql(
    DifferingRecords,
    { ...props, text, change: CHANGES.find((option) => option === only), after },
    { keepPrevious: true },
  );
  const compared = query.data?.database?.comparedWith;
  return (
    <section className="card stack tight" aria-label="Records that differ">
      <div className="toolbar">
        <Select label="Kind" value={props.kind} options={KIND_OPTIONS} onChange={set("kind")} />
        <Select
          label="Show"
          value={only}
          options={[
            ["", "All that differ"],
            ...CHANGES.map((option) => [option, inWords(option)] as const),
          ]}
          onChange={set("only")}
        />
        <TextField label="Name" type="search" value={typed} onChange={setTyped} />
      </div>
      <Status query={query}>
        {() =>
          compared && (
            <>
              <h2>
                {Object.entries(compared.counts)
                  .map(([what, count]) => `${formatCount(count)} ${what}`)
                  .join(", ")}
              </h2>
              {compared.records.nodes.length === 0 && <Empty>There is none.</Empty>}
              <ul className="plain items">
                {compared.records.nodes.map((difference) => (
                  <Difference
                    key={`${difference.earlier?.key} ${difference.later?.key}`}
                    {...difference}
                  />
                ))}
              </ul>
              <Pager parameter="after" list={compared.records} />
            </>
          )
        }
      </Status>
    </section>
  );
}

function Difference({ earlier, later, change, matchedBy, ...counts }: DifferingRecordFragment) {
  const open = useUrlChange();
  const record = later ?? earlier;
  if (!record) return null;
  return (
    <li>
      <p className="toolbar">
        <LinkButton className="released" onClick={() => open({ record: record.key }, true)}>
          {record.name}
        </LinkButton>
        <ChangeBadge change={change} />
      </p>
      <p className="muted small">
        {joined([
          record.place,
          earlier && earlier.name !== record.name && `was ${earlier.name}`,
          matchedBy === "name" && "matched by name",
          counts.amountsChanged > 0 && `${counted(counts.amountsChanged, "amount")} changed`,
          counts.flowsReplaced > 0 && `${counted(counts.flowsReplaced, "flow")} replaced`,
          counts.exchangesAdded > 0 && `${counted(counts.exchangesAdded, "exchange")} added`,
          counts.exchangesRemoved > 0 && `${counted(counts.exchangesRemoved, "exchange")} removed`,
        ])}
      </p>
    </li>
  );
}

function OneRecord(props: Releases & { kind: RecordKind; id: string }) {
  const query = useGraphql(ReleaseChanges, props);
  const change = useUrlChange();
  const compared = query.data?.database?.comparedWith;
  return (
    <>
      <p>
        <LinkButton onClick={() => change({ record: null }, true)}>
          All records that differ
        </LinkButton>
      </p>
      <Status query={query}>
        {() =>
          compared && <Changes title={compared.record.name} changes={compared.record.changes} />
        }
      </Status>
    </>
  );
}
