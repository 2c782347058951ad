import { Switch } from "../charts/controls";
import type { Grouping } from "../generated/graphql";
import { useUrlState } from "../ui/urlState";

const GROUPINGS = ["process", "flow", "region", "sector", "technology", "first_tier"];

/** How a total is split, from the address's `by`. */
export function useGrouping(hasStages = false) {
  const [by, setBy] = useUrlState("by", "process");
  const words = (grouping: string) => grouping.replace("_", " ");
  const label = (grouping: string) => words(grouping).replace(/^./, (first) => first.toUpperCase());
  return {
    by: by.toUpperCase() as Grouping,
    name: words(by),
    label: label(by),
    note:
      by === "first_tier"
        ? "Each of the demand's own inputs carries all that lies upstream of it."
        : by === "stage"
          ? "Each burden counts in the stage of the nearest member downstream of it that has one."
          : "Each burden is counted where it arises.",
    control: (
      <Switch
        label="Split by"
        value={by}
        options={hasStages ? [...GROUPINGS, "stage"] : GROUPINGS}
        name={label}
        onChange={setBy}
      />
    ),
  };
}
