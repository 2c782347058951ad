import { useDemand } from "../demand/demand";
import type { ChoicesInput } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { useUrlChange } from "../lib/urlState";
import { isChoices, withChoices, writeChoices } from "./choices";

graphql(`
  fragment AllChoices on Choices {
    swaps { provider replaces flow consumer product }
    amounts { process flow amount unit exchange }
    parameters { name value formula process }
    allocations {
      method process property
      values { product value }
      shares { product fraction flow }
      substitutes { product provider providerProduct ratio }
    }
    recycling {
      process method flow replaces provider ratio recovery uses
      furtherUses { share name materialYield recycledAgain }
    }
  }
`);

const SavedScenarios = graphql(`
  query SavedScenarios($database: String!) {
    database(name: $database) {
      scenarios {
        name description
        choices { ...AllChoices }
      }
    }
  }
`);

/** The page's scenario: the saved one that the URL names, and the choices in the URL. */
export function useScenario() {
  const { database, scenario, choices } = useDemand();
  const query = useGraphql(SavedScenarios, { database });
  const change = useUrlChange();
  const isDamaged = choices !== null && !isChoices(choices);
  const unsaved = choices && !isDamaged ? choices : {};
  const set = (choices: ChoicesInput) => change({ choices: writeChoices(choices) });
  return {
    query,
    saved: query.data?.database?.scenarios.find(({ name }) => name === scenario),
    unsaved,
    isDamaged,
    set,
    add: (more: ChoicesInput) => set(withChoices(unsaved, more)),
  };
}
