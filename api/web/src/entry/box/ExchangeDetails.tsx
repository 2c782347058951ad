import { Link } from "react-router";
import { flowPath } from "../../routes/paths";
import { LinkButton } from "../../ui/form";
import { counted } from "../../ui/numbers";
import { isAmong, useEditor } from "../context";
import { Disclosure } from "../fields/Disclosure";
import { Field, FieldSet, usePathsIn } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { flowOf, keyOfFlow, rowsOf, withProvenanceOf } from "../model/rows";
import { asText, fieldName, type JsonObject } from "../model/values";
import { ProviderField } from "./Provider";

const IN_THE_ROW = ["flow", "direction", "role", "amount", "unit", "provider_id", "documentation"];
const FIRST = ["comment", "uncertainty"];

/** The fields of an exchange that its row has no room for. */
export function useDetailPaths(path: string) {
  const ofExchange = [
    ...usePathsIn(`${path}.documentation`, ["formula"]),
    ...usePathsIn(path, IN_THE_ROW),
  ];
  const ofFlow = usePathsIn(`${path}.flow`, ["name", "compartment", "kind", "direction"]);
  return { ofExchange, ofFlow, all: [...ofExchange, ...ofFlow, `${path}.provider_id`] };
}

interface Props {
  path: string;
  row: JsonObject;
  /** Its flow as the server found it, if it has. */
  resolvedFlow?: JsonObject;
  hasNewFlow: boolean;
}

export function ExchangeFields({ path, row, resolvedFlow = flowOf(row), hasNewFlow }: Props) {
  const { databases, notes, record, update } = useEditor();
  const { ofExchange, ofFlow } = useDetailPaths(path);
  const rows = rowsOf(record);
  const lacking = rows.filter((other) => withProvenanceOf(other, row) !== other).length;
  const share = () =>
    update((current) => ({
      ...current,
      exchanges: rowsOf(current).map((other) => withProvenanceOf(other, row)),
    }));
  return (
    <div className="stack details">
      {["demand", "waste", "avoided"].includes(asText(row.role)) && (
        <ProviderField path={`${path}.provider_id`} flow={resolvedFlow} />
      )}
      {FIRST.map((name) => (
        <Field key={name} path={`${path}.${name}`} />
      ))}
      <FieldSet paths={ofExchange.filter((field) => !FIRST.includes(fieldName(field)))} />
      {lacking > 0 && (
        <LinkButton className="small" onClick={share}>
          Copy its sources, periods and kind of data to the {counted(lacking, "exchange")} where any
          is blank
        </LinkButton>
      )}
      {hasNewFlow ? (
        <Disclosure title="About the flow" paths={ofFlow} defaultOpen>
          <FieldSet paths={ofFlow} />
        </Disclosure>
      ) : (
        <div className="stack tight" data-field={ofFlow.join(" ")}>
          <Link target="_blank" to={flowPath(databases[0], keyOfFlow(resolvedFlow))}>
            The flow is shared, and is changed on its own page
          </Link>
          <Notes notes={notes.filter(({ field }) => isAmong(field, ofFlow))} />
        </div>
      )}
    </div>
  );
}
