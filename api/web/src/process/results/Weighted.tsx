import type { WholeResultFragment } from "../../generated/graphql";
import { useUrlState } from "../../lib/urlState";
import { figureColumn } from "../../ui/columns";
import { DataTable } from "../../ui/DataTable";
import { Figure } from "../../ui/Figure";
import { asOptions } from "../../ui/form";
import { Help } from "../../ui/Help";
import { OptionList } from "../../ui/selects";
import { provenanceColumns } from "./useResult";

type Score = WholeResultFragment["weighted"][number]["scores"][number];

const titleOf = ({ method, name }: { method: string; name: string }) => `${name} · ${method}`;

export function Weighted({ result }: { result: WholeResultFragment }) {
  const [selected, setSelected] = useUrlState("weighting", "");
  const sets = result.weighted;
  const set = sets.find((option) => titleOf(option) === selected) ?? sets[0];
  if (!set) return null;
  const { singleScore, notWeighted, unit } = set;
  return (
    <DataTable
      id="weighted"
      title={<Help term="weighting">Normalised and weighted</Help>}
      note={
        <span className="stack tight">
          <label>
            By the set{" "}
            <select value={titleOf(set)} onChange={(event) => setSelected(event.target.value)}>
              <OptionList options={asOptions(sets.map(titleOf))} />
            </select>
          </label>
          {singleScore === null ? (
            <span>This set has no weights, and so gives no single score.</span>
          ) : (
            <span>
              Single score{" "}
              <strong className="sum">
                <Figure value={singleScore} unit={unit} />
              </strong>
              {notWeighted.length > 0 && ` It leaves out: ${notWeighted.join("; ")}.`}
            </span>
          )}
        </span>
      }
      rows={set.scores}
      empty="The set has no figure for any category."
      columns={[
        { title: "Category", value: (row) => row.category },
        figureColumn<Score>("Normalised", (row) => row.normalised),
        figureColumn<Score>(unit ? `Weighted (${unit})` : "Weighted", (row) => row.weighted),
        { title: "Set", value: () => titleOf(set), csvOnly: true },
        { title: "Not in the single score", value: () => notWeighted.join("; "), csvOnly: true },
        ...provenanceColumns(result),
      ]}
    />
  );
}
