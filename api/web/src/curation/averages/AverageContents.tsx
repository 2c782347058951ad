import { Link } from "react-router";
import type { NamedProcessFragment, StoredAverageFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { formatShare } from "../../lib/format";
import { processLabel } from "../../process/ProcessLink";
import { memberColumn } from "../../process/results/columns";
import { useMayWrite } from "../../session/access";
import { type ProcessSummary, stateOf } from "../../systems/processSummary";
import { DataTable, FieldList, Help } from "../../ui";
import { MEMBER_ALLOCATIONS, recipePath, UNREPORTED, WEIGHTINGS } from "./recipe";

graphql(`
  fragment StoredAverage on Average { shares gaps recipe { ...AverageRecipeFields } }
`);

interface Props {
  process: ProcessSummary;
  average: StoredAverageFragment;
  named: ReadonlyMap<string, NamedProcessFragment>;
}

export function AverageContents({ process, average: { recipe, shares, gaps }, named }: Props) {
  const mayWrite = useMayWrite(process.database);
  const labelOf = (key: string) => {
    const member = named.get(key);
    return member ? processLabel(member) : key;
  };
  return (
    <>
      <section className="card stack tight" aria-labelledby="recipe-title">
        <div className="toolbar">
          <h2 id="recipe-title" className="grow">
            Recipe
          </h2>
          <Link className="button" to={recipePath(process.database, process.name, recipe, labelOf)}>
            {mayWrite ? "Statistics and changes" : "Statistics"}
          </Link>
        </div>
        <FieldList
          type="AverageRecipe"
          of={{
            weighting: WEIGHTINGS[recipe.weighting],
            unreported: UNREPORTED[recipe.unreported],
            allocation: MEMBER_ALLOCATIONS[recipe.allocation],
            gaps,
            state: stateOf(process),
          }}
          labels={{ weighting: "Weights", unreported: "A flow that is not reported" }}
        />
      </section>
      <DataTable
        id="members"
        title={<Help term="member">Members</Help>}
        rows={recipe.members.map(({ process: key }, index) => ({ key, share: shares[index] ?? 0 }))}
        empty="It has no members."
        columns={[
          memberColumn("Process", "key", named),
          { title: "Database", value: ({ key }) => named.get(key)?.database ?? "" },
          {
            title: "Weight",
            numeric: true,
            value: ({ share }) => share,
            cell: ({ share }) => formatShare(share),
          },
        ]}
      />
    </>
  );
}
