import { keepPreviousData } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { graphql } from "../../generated";
import { useGraphql } from "../../graphql/client";
import { draftPath, processPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { useSession } from "../../session/session";
import { sameName, useWrite } from "../../systems/queries";
import { useDraft } from "../../ui/draft";
import { HtmlForm, Remove, Select } from "../../ui/form";
import { Help } from "../../ui/Help";
import { formatShare } from "../../ui/numbers";
import { Failure, Status } from "../../ui/Status";
import { useUrlChange, useUrlState } from "../../ui/urlState";
import { AveragedFlows } from "./AveragedFlows";
import { MemberSearch } from "./MemberSearch";
import {
  ALLOCATIONS,
  type Member,
  memberParameters,
  UNREPORTED,
  useRecipe,
  WEIGHTINGS,
} from "./recipe";

const PreviewAverage = graphql(`
  query PreviewAverage($database: String!, $recipe: AverageRecipeInput!) {
    database(name: $database) { averagePreview(recipe: $recipe) { ...PreviewedAverage } }
  }
`);

const SaveAverage = graphql(`
  mutation SaveAverage($database: String!, $name: String!, $recipe: AverageRecipeInput!) {
    saveAverage(database: $database, name: $name, recipe: $recipe) { id key state }
  }
`);

interface Props {
  database: string;
  backgrounds: readonly string[];
  others: readonly { name: string }[];
}

export function AverageForm({ database, backgrounds, others }: Props) {
  const { members, recipe } = useRecipe();
  const change = useUrlChange();
  const navigate = useNavigate();
  const mayWrite = useMayWrite(database);
  const { isAlone } = useSession();
  const [name, setName] = useDraft(...useUrlState("name", ""));
  const enabled = members.length > 1;
  const options = { enabled, placeholderData: keepPreviousData };
  const query = useGraphql(PreviewAverage, { database, recipe }, options);
  const preview = enabled ? query.data?.database?.averagePreview : null;
  const write = useWrite(SaveAverage, ({ saveAverage: { id, key, state } }) =>
    navigate(
      state === "PUBLISHED" ? processPath(database, key, "contents") : draftPath(database, id),
    ),
  );
  const setMembers = (chosen: Member[]) => change(memberParameters(chosen));
  const replaces = others.some((other) => sameName(other.name, name));
  return (
    <>
      <section className="card stack averaging" aria-labelledby="new-average-title">
        <div className="stack tight">
          <h2 id="new-average-title">{replaces ? "Change an average" : "Make an average"}</h2>
          <p className="muted small">
            An <Help term="average" /> combines two or more processes that supply the same thing,
            from several providers or years. It supplies no process until one names it.
          </p>
        </div>
        <MemberSearch
          databases={[database, ...backgrounds]}
          members={members}
          onChange={setMembers}
        />
        {members.length > 0 && (
          <ol className="plain averaged" aria-label="Members">
            {members.map((member, at) => {
              const found = preview?.members.find(({ process }) => process.key === member.key);
              return (
                <li key={member.key} className="toolbar">
                  <span className="grow">
                    <span className="muted">{at + 1}.</span> {member.label}{" "}
                    {found && backgrounds.length > 0 && (
                      <span className="badge">{found.process.database}</span>
                    )}
                  </span>
                  {recipe.weighting === "GIVEN" && (
                    <Weight
                      member={member}
                      onChange={(weight) => setMembers(members.with(at, { ...member, weight }))}
                    />
                  )}
                  {found && <span className="number">{formatShare(found.share)}</span>}
                  <Remove
                    what={member.label}
                    onClick={() => setMembers(members.toSpliced(at, 1))}
                  />
                </li>
              );
            })}
          </ol>
        )}
        <div className="settings">
          <Chosen label="Weights" name="weighting" value={recipe.weighting} of={WEIGHTINGS} />
          <Chosen
            label="A flow that is not reported"
            name="unreported"
            value={recipe.unreported}
            of={UNREPORTED}
          />
          <Chosen label="Allocation" name="allocation" value={recipe.allocation} of={ALLOCATIONS} />
          <Typed label="Amount" name="amount" usual="1" />
          <Typed label="Unit" name="unit" usual={preview?.unit} />
          <Typed label="Location" name="location" usual={preview?.location} />
        </div>
        {mayWrite && (
          <HtmlForm
            className="settings"
            onSubmit={() => write.mutate({ database, name: name.trim(), recipe })}
          >
            <label className="field wide">
              <span>Name</span>
              <input required value={name} onChange={(event) => setName(event.target.value)} />
            </label>
            <button
              type="submit"
              className="primary"
              disabled={!preview || query.isPlaceholderData || write.isPending}
            >
              {!isAlone ? "Save as a draft" : replaces ? "Replace the average" : "Save the average"}
            </button>
          </HtmlForm>
        )}
        {replaces && !isAlone && (
          <p className="muted small">Once published, it replaces the average of this name.</p>
        )}
        {write.error && <Failure message={write.error.message} />}
      </section>
      {enabled && <Status query={query}>{() => preview && <AveragedFlows of={preview} />}</Status>}
    </>
  );
}

function Chosen(props: { label: string; name: string; value: string; of: Record<string, string> }) {
  const change = useUrlChange();
  return (
    <Select
      label={props.label}
      value={props.value}
      options={Object.entries(props.of)}
      onChange={(value) => change({ [props.name]: value })}
    />
  );
}

function Typed({ label, name, usual }: { label: string; name: string; usual?: string }) {
  const [text, setText] = useDraft(...useUrlState(name, ""));
  return (
    <label className="field short">
      <span>{label}</span>
      <input value={text} placeholder={usual} onChange={(event) => setText(event.target.value)} />
    </label>
  );
}

function Weight({ member, onChange }: { member: Member; onChange: (text: string) => void }) {
  const [text, setText] = useDraft(member.weight, onChange);
  return (
    <input
      inputMode="decimal"
      aria-label={`Weight of ${member.label}`}
      value={text}
      onChange={(event) => setText(event.target.value)}
    />
  );
}
