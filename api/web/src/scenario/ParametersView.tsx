import { useState } from "react";
import { useProcessQuery } from "../demand/queries";
import type { CheckedValueFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { type Column, DataTable, Figure, LinkButton, Status } from "../ui";
import { joinedChoices } from "./choices";
import { ChoiceDialog } from "./forms/ChoiceForm";
import { ParameterFields } from "./forms/ParameterForm";
import { useScenario } from "./useScenario";

const ProcessFormulas = graphql(`
  query ProcessFormulas($database: String!, $process: String!) {
    database(name: $database) {
      process(id: $process) {
        key id name
        formulas {
          parameters { ...CheckedValueFields }
          globalParameters { ...CheckedValueFields }
          exchanges { ...CheckedValueFields }
        }
      }
    }
  }
`);

const checkOf = ({ fault, disagrees }: CheckedValueFieldsFragment) =>
  fault || (disagrees ? "Disagrees with its formula" : "");

const isSame = (a: string | undefined, b: string) =>
  String(a ?? "").toLowerCase() === b.toLowerCase();

const COLUMNS: Column<CheckedValueFieldsFragment>[] = [
  { title: "Name", value: (row) => row.name },
  {
    title: "Stored",
    numeric: true,
    value: (row) => row.stored,
    cell: (row) => <Figure value={row.stored} unit={row.unit} />,
  },
  { title: "Unit", value: (row) => row.unit, csvOnly: true },
  {
    title: "Formula",
    value: (row) => row.formula,
    cell: ({ formula }) =>
      formula ? <code className="prose">{formula}</code> : <span className="muted">input</span>,
  },
  {
    title: "It gives",
    numeric: true,
    value: (row) => (row.formula ? row.value : null),
    cell: (row) => row.formula && !row.fault && <Figure value={row.value} />,
  },
  {
    title: "Check",
    value: checkOf,
    cell: (row) =>
      checkOf(row) && (
        <span className={row.fault ? "badge error" : "badge warning"}>{checkOf(row)}</span>
      ),
  },
];

export default function ParametersView() {
  const query = useProcessQuery(ProcessFormulas);
  return (
    <Status query={query}>
      {(details) =>
        details && (
          <>
            <Parameters
              id="parameters"
              title="Its own parameters"
              owners={[details.key, details.id, details.name]}
              rows={details.formulas.parameters}
            />
            <Parameters
              id="global-parameters"
              title="Global parameters that it uses"
              owners={[""]}
              rows={details.formulas.globalParameters}
            />
            <DataTable
              id="formulas"
              title="Amounts with a formula"
              note="A result uses the stored amount. The formula takes over only where a changed parameter reaches it."
              rows={details.formulas.exchanges}
              columns={COLUMNS}
              empty="No amount has a formula."
            />
          </>
        )
      }
    </Status>
  );
}

interface Props {
  id: string;
  title: string;
  /** What a choice may call the process, its key first. For global parameters, "". */
  owners: readonly [string, ...string[]];
  rows: readonly CheckedValueFieldsFragment[];
}

function Parameters({ id, title, owners, rows }: Props) {
  const { saved, unsaved, add } = useScenario();
  const [edited, setEdited] = useState<CheckedValueFieldsFragment | null>(null);
  const changes = joinedChoices(saved?.choices, unsaved).parameters ?? [];
  const changed = ({ name }: CheckedValueFieldsFragment) => {
    const change = changes.findLast(
      (c) => owners.some((owner) => isSame(c.process, owner)) && isSame(c.name, name),
    );
    return change ? String(change.formula || change.value) : "";
  };
  const inScenario: Column<CheckedValueFieldsFragment> = {
    title: "In the scenario",
    numeric: true,
    value: changed,
    cell: (row) => changed(row) && <span className="badge accent">{changed(row)}</span>,
  };
  if (!rows.length) return null;
  return (
    <>
      <DataTable
        id={id}
        title={title}
        rows={rows}
        columns={rows.some(changed) ? [...COLUMNS, inScenario] : COLUMNS}
        empty=""
        action={(row) => (
          <LinkButton aria-label={`Change ${row.name}`} onClick={() => setEdited(row)}>
            Change
          </LinkButton>
        )}
      />
      {edited && (
        <ChoiceDialog title="Change a parameter" onAdd={add} onClose={() => setEdited(null)}>
          {(add) => <ParameterFields process={owners[0]} parameters={[edited]} onAdd={add} />}
        </ChoiceDialog>
      )}
    </>
  );
}
