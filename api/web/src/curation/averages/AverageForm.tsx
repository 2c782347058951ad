import { useNavigate } from "react-router";
import { graphql, useGraphql } from "../../graphql/client";
import { useResetMutation } from "../../graphql/mutations";
import { useDebouncedInput } from "../../lib/debounce";
import { formatShare } from "../../lib/format";
import { sameName } from "../../lib/lists";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { useAnnounceMoves } from "../../links/Moves";
import { draftPath, processPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { useSession } from "../../session/session";
import { Checkbox, ErrorMessage, Help, HtmlForm, RemoveButton, Select, Status } from "../../ui";
import { AveragedFlows } from "./AveragedFlows";
import { MemberSearch } from "./MemberSearch";
import {
  MEMBER_ALLOCATIONS,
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
    saveAverage(database: $database, name: $name, recipe: $recipe) {
      id key state moves(preview: false) { ...ShownMoves }
    }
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
  const { isSingleUser } = useSession();
  const [name, setName] = useDebouncedInput(...useUrlState("name", ""));
  const enabled = members.length > 1;
  const options = { enabled, keepPrevious: true };
  const query = useGraphql(PreviewAverage, { database, recipe }, options);
  const preview = enabled ? query.data?.database?.averagePreview : null;
  const announce = useAnnounceMoves();
  const mutation = useResetMutation(SaveAverage, ({ saveAverage: { id, key, state, moves } }) => {
    navigate(
      state === "PUBLISHED" ? processPath(database, key, "contents") : draftPath(database, id),
    );
    announce(moves);
  });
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
            {members.map((member, index) => {
              const previewed = preview?.members.find(({ process }) => process.key === member.key);
              return (
                <li key={member.key} className="toolbar">
                  <span className="grow">
                    <span className="muted">{index + 1}.</span> {member.label}{" "}
                    {previewed && backgrounds.length > 0 && (
                      <span className="badge">{previewed.process.database}</span>
                    )}
                  </span>
                  {recipe.weighting === "GIVEN" && (
                    <Weight
                      member={member}
                      onChange={(weight) => setMembers(members.with(index, { ...member, weight }))}
                    />
                  )}
                  {previewed && <span className="number">{formatShare(previewed.share)}</span>}
                  <RemoveButton
                    what={member.label}
                    onClick={() => setMembers(members.toSpliced(index, 1))}
                  />
                </li>
              );
            })}
          </ol>
        )}
        <div className="settings">
          <UrlSelect label="Weights" name="weighting" value={recipe.weighting} of={WEIGHTINGS} />
          <UrlSelect
            label="A flow that is not reported"
            name="unreported"
            value={recipe.unreported}
            of={UNREPORTED}
          />
          <UrlSelect
            label="Allocation"
            name="allocation"
            value={recipe.allocation}
            of={MEMBER_ALLOCATIONS}
          />
          <UrlTextField label="Amount" name="amount" placeholder="1" />
          <UrlTextField label="Unit" name="unit" placeholder={preview?.unit} />
          <UrlTextField label="Location" name="location" placeholder={preview?.location} />
        </div>
        {mayWrite && (
          <HtmlForm
            className="settings"
            onSubmit={() => mutation.mutate({ database, name: name.trim(), recipe })}
          >
            <label className="field wide">
              <span>Name</span>
              <input required value={name} onChange={(event) => setName(event.target.value)} />
            </label>
            <Checkbox
              label="Freeze it: keep today's numbers when its members change"
              checked={recipe.frozen}
              onChange={(isOn) => change({ frozen: isOn ? "yes" : null })}
            />
            <button
              type="submit"
              className="primary"
              disabled={!preview || query.isPlaceholderData || mutation.isPending}
            >
              {!isSingleUser
                ? "Save as a draft"
                : replaces
                  ? "Replace the average"
                  : "Save the average"}
            </button>
          </HtmlForm>
        )}
        {replaces && !isSingleUser && (
          <p className="muted small">Once published, it replaces the average of this name.</p>
        )}
        {mutation.error && <ErrorMessage message={mutation.error.message} />}
      </section>
      {enabled && <Status query={query}>{() => preview && <AveragedFlows of={preview} />}</Status>}
    </>
  );
}

function UrlSelect(props: {
  label: string;
  name: string;
  value: string;
  of: Record<string, string>;
}) {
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

function UrlTextField(props: { label: string; name: string; placeholder?: string }) {
  const { label, name, placeholder } = props;
  const [text, setText] = useDebouncedInput(...useUrlState(name, ""));
  return (
    <label className="field short">
      <span>{label}</span>
      <input
        value={text}
        placeholder={placeholder}
        onChange={(event) => setText(event.target.value)}
      />
    </label>
  );
}

function Weight({ member, onChange }: { member: Member; onChange: (text: string) => void }) {
  const [text, setText] = useDebouncedInput(member.weight, onChange);
  return (
    <input
      inputMode="decimal"
      aria-label={`Weight of ${member.label}`}
      value={text}
      onChange={(event) => setText(event.target.value)}
    />
  );
}
