import type { Profile } from "../../generated/graphql";
import { useUrlChange, useUrlState } from "../../ui";
import { PROFILES } from "../profiles";

/** Null is the profile of the database's policy. */
export function useProfile(): Profile | null {
  const [asked] = useUrlState("profile", "");
  return PROFILES.find(({ value }) => value === asked)?.value ?? null;
}

export function ProfileChoice({ policy }: { policy: Profile | undefined }) {
  const profile = useProfile();
  const change = useUrlChange();
  return (
    <label className="field">
      <span>Profile</span>
      <select
        value={profile ?? policy ?? "GENERAL"}
        onChange={({ target: { value } }) =>
          change({
            profile: value === policy ? null : value,
            rule: null,
            pattern: null,
            after: null,
          })
        }
      >
        {PROFILES.map(({ value, label }) => (
          <option key={value} value={value}>
            {value === policy ? `${label} (policy)` : label}
          </option>
        ))}
      </select>
    </label>
  );
}
