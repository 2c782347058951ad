import type { Grouping } from "../generated/graphql";
import { inWords } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { SegmentedControl } from "../ui";

const GROUPINGS = ["process", "flow", "region", "sector", "technology", "first_tier"];

const NOTES = new Map([
  ["first_tier", "Each of the demand's own inputs carries all that lies upstream of it."],
  ["stage", "Each burden counts in the stage of the nearest member downstream of it that has one."],
]);

/** Reads what contributions are grouped by from the URL, and renders its control. */
export function useGrouping(hasStages = false) {
  const [by, setBy] = useUrlState("by", "process");

  return {
    by: by.toUpperCase() as Grouping,
    name: by.replace("_", " "),
    label: inWords(by),
    note: NOTES.get(by) ?? "Each burden is counted where it arises.",
    control: (
      <SegmentedControl
        label="Split by"
        value={by}
        options={hasStages ? [...GROUPINGS, "stage"] : GROUPINGS}
        name={inWords}
        onChange={setBy}
      />
    ),
  };
}
