import type { Profile } from "../../generated/graphql";
import { Select } from "../../ui/form";
import { useUrlChange, useUrlState } from "../../ui/urlState";
import { PROFILES } from "../profiles";

/** Null is the profile of the database's policy. */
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
