import type { Profile } from "../../generated/graphql";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { Select } from "../../ui";

export const PROFILES: readonly { value: Profile; label: string; meaning: string }[] = [
  { value: "GENERAL", label: "General", meaning: "What any dataset needs to give a right result." },
  { value: "US_LCI", label: "US LCI", meaning: "Also the requirements for the US LCI Database." },
  {
    value: "COMMONS",
    label: "Federal LCA Commons",
    meaning: "Also its metadata tables and naming conventions.",
  },
  { value: "ISO_14048", label: "ISO 14048", meaning: "Also the fields that CPM asks for." },
  { value: "ECOINVENT", label: "ecoinvent", meaning: "Also its documentation and uncertainty." },
];

/** Reads the checks' profile from the URL. Null stands for that of the database's policy. */
export function useProfile(): Profile | null {
  const [name] = useUrlState("profile", "");
  return PROFILES.find(({ value }) => value === name)?.value ?? null;
}

export function ProfileSelect({ policy }: { policy: Profile | undefined }) {
  const profile = useProfile();
  const change = useUrlChange();
  return (
    <Select
      label="Profile"
      value={profile ?? policy ?? "GENERAL"}
      options={PROFILES.map(({ value, label }) => [
        value,
        value === policy ? `${label} (policy)` : label,
      ])}
      onChange={(value) =>
        change({ profile: value === policy ? null : value, rule: null, pattern: null, after: null })
      }
    />
  );
}
