import { useState } from "react";
import type { Profile, SetPolicyMutation } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { useGraphqlMutation } from "../graphql/mutations";
import { useSession } from "../session/session";
import { Checkbox, ErrorMessage, HtmlForm, OptionGroup, Status, TextField } from "../ui";
import { PROFILES } from "./checks/ProfileSelect";

const DatabasePolicy = graphql(`
  query DatabasePolicy($database: String!) {
    database(name: $database) { policy { profile reviewedOnly reviewYears } }
  }
`);

const SetPolicy = graphql(`
  mutation SetPolicy($database: String!, $profile: Profile!, $reviewedOnly: Boolean!, $reviewYears: Float!) {
    setPolicy(database: $database, profile: $profile, reviewedOnly: $reviewedOnly, reviewYears: $reviewYears) {
      profile reviewedOnly reviewYears
    }
  }
`);

export default function PolicyView({ database }: { database: string }) {
  const query = useGraphql(DatabasePolicy, { database });
  return (
    <Status query={query}>
      {(data) => data.database && <Form database={database} policy={data.database.policy} />}
    </Status>
  );
}

function Form({ database, policy }: { database: string; policy: SetPolicyMutation["setPolicy"] }) {
  const isAdministrator = useSession().role === "administrator";
  const [profile, setProfile] = useState<Profile>(policy.profile);
  const [reviewedOnly, setReviewedOnly] = useState(policy.reviewedOnly);
  const [years, setYears] = useState(String(policy.reviewYears));
  const mutation = useGraphqlMutation(SetPolicy);
  const chosen = { profile, reviewedOnly, reviewYears: Number(years) };
  const isSaved = JSON.stringify(chosen) === JSON.stringify(policy);
  return (
    <HtmlForm
      className="card"
      aria-label="Policy"
      onSubmit={() => mutation.mutate({ database, ...chosen })}
    >
      <fieldset className="stack policy" disabled={!isAdministrator}>
        <OptionGroup
          legend="What a submission must pass"
          type="radio"
          options={PROFILES}
          chosen={[profile]}
          onPick={setProfile}
        />
        <div>
          <Checkbox
            label="Take only reviewed changes"
            checked={reviewedOnly}
            onChange={setReviewedOnly}
          />
          <p className="muted small">
            Providers can then not import into it, change its links or set an amount directly.
          </p>
        </div>
        <TextField
          label="Years until a dataset is due for review"
          type="number"
          size="short"
          required
          min={0.1}
          max={100}
          step="any"
          value={years}
          onChange={setYears}
        />
        {mutation.error && <ErrorMessage message={mutation.error.message} />}
        {isAdministrator ? (
          <div className="toolbar">
            <button type="submit" className="primary" disabled={isSaved || mutation.isPending}>
              Save
            </button>
            <span className="muted small" role="status">
              {mutation.isSuccess && isSaved && "Saved."}
            </span>
          </div>
        ) : (
          <p className="muted small">An administrator can change this.</p>
        )}
      </fieldset>
    </HtmlForm>
  );
}
