import { Link } from "react-router";
import { flowPath } from "../../routes/paths";
import { LinkButton } from "../../ui/form";
import { counted } from "../../ui/numbers";
import { isAmong, useEdited } from "../context";
import { Disclosure } from "../fields/Disclosure";
import { Field, FieldSet, usePathsIn } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { documentedLike, flowOf, keyOfFlow, rowsOf } from "../model/rows";
import { type Fields, nameOf, textOf } from "../model/values";
import { Provider } from "./Provider";

const IN_THE_ROW = ["flow", "direction", "role", "amount", "unit", "provider_id", "documentation"];
const FIRST = ["comment", "uncertainty"];

/** The fields of an exchange that its row has no room for. */
export function useDetails(path: string) {
  const own = [
    ...usePathsIn(`${path}.documentation`, ["formula"]),
    ...usePathsIn(path, IN_THE_ROW),
  ];
  const ofFlow = usePathsIn(`${path}.flow`, ["name", "compartment", "kind", "direction"]);
  return { own, ofFlow, all: [...own, ...ofFlow, `${path}.provider_id`] };
}

interface Props {
  path: string;
  row: Fields;
  /** Its flow as the server found it, if it has. */
  found?: Fields;
  hasNewFlow: boolean;
}

export function ExchangeDetails({ path, row, found = flowOf(row), hasNewFlow }: Props) {
  const { databases, notes, record, update } = useEdited();
  const { own, ofFlow } = useDetails(path);
  const rows = rowsOf(record);
  const lacking = rows.filter((other) => documentedLike(other, row) !== other).length;
  const share = () =>
    update((now) => ({
      ...now,
      exchanges: rowsOf(now).map((other) => documentedLike(other, row)),
    }));
  return (
    <div className="stack details">
      {["demand", "waste", "avoided"].includes(textOf(row.role)) && (
        <Provider path={`${path}.provider_id`} flow={found} />
      )}
      {FIRST.map((name) => (
        <Field key={name} path={`${path}.${name}`} />
      ))}
      <FieldSet paths={own.filter((field) => !FIRST.includes(nameOf(field)))} />
      {lacking > 0 && (
        <LinkButton className="small" onClick={share}>
          Copy its sources, periods and kind of data to the {counted(lacking, "exchange")} where any
          is blank
        </LinkButton>
      )}
      {hasNewFlow ? (
        <Disclosure title="About the flow" paths={ofFlow} atFirst>
          <FieldSet paths={ofFlow} />
        </Disclosure>
      ) : (
        <div className="stack tight" data-field={ofFlow.join(" ")}>
          <Link target="_blank" to={flowPath(databases[0], keyOfFlow(found))}>
            The flow is shared, and is changed on its own page
          </Link>
          <Notes notes={notes.filter(({ field }) => isAmong(field, ofFlow))} />
        </div>
      )}
    </div>
  );
}
