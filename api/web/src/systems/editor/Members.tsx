import { useState } from "react";
import { counted, formatCount } from "../../lib/format";
import { matchesFilter } from "../../lib/lists";
import { Checkbox, FilterInput, Help, InlineSelect, LinkButton, RemoveButton } from "../../ui";
import { MemberName, MemberPicker, nameIn, Section, STAGES, useShowMore } from "./parts";
import { EVERY_TIER, membersOf, type SystemFormProps } from "./systemForm";

const PAGE = 12;

export function Members(editing: SystemFormProps) {
  const { form, change } = editing;
  const { known, stages } = form;
  const [filter, setFilter] = useState("");
  const all = membersOf(form);
  const isLost = (key: string) => Number(!known.has(key));
  // The stage is not searched, or a row would go while its stage is typed.
  const matching = all
    .filter((key) => matchesFilter([nameIn(form, key), known.get(key)?.location], filter))
    .sort((a, b) => isLost(b) - isLost(a));
  const [shown, more] = useShowMore(matching, PAGE);
  const demanded = new Set(form.flows.map(({ process }) => process));
  const remove = (gone: ReadonlySet<string>) =>
    change({
      members: all.filter((key) => !gone.has(key) && !demanded.has(key)),
      links: form.links.filter((link) => !gone.has(link.consumer) && !gone.has(link.provider)),
    });
  const removable = matching.filter((key) => !demanded.has(key));
  const tiers = (depth: number) => {
    if (depth !== EVERY_TIER) return depth ? counted(depth, "tier") : "None";
    return form.members.length ? "Every tier" : "Every tier that fits in 1,000 members";
  };

  return (
    <Section
      title={<Help term="member">Members</Help>}
      note={
        <>
          The processes that the system's links, parameters and choices hold for. A member's{" "}
          <Help term="stage" /> takes in all that it draws on, up to the next stage.
        </>
      }
    >
      <MemberPicker
        {...editing}
        label="Add a member"
        changesFor={(key) => ({ members: [key, ...form.members.filter((other) => other !== key)] })}
      />
      {all.length > 0 && (
        <div className="stack tight">
          <div className="toolbar">
            <span className="muted small grow" role="status">
              {filter && `${formatCount(matching.length)} of `}
              {counted(all.length, "member")}
            </span>
            {filter && removable.length > 1 && (
              <LinkButton onClick={() => remove(new Set(removable))}>
                Remove these {formatCount(removable.length)}
              </LinkButton>
            )}
            {(all.length > PAGE || filter) && (
              <FilterInput
                label="Filter members"
                placeholder="Filter"
                value={filter}
                onChange={setFilter}
              />
            )}
          </div>
          <ul className="plain members">
            {shown.map((key) => (
              <li key={key}>
                <MemberName form={form} member={key} />
                <input
                  list={STAGES}
                  aria-label={`Stage of ${nameIn(form, key)}`}
                  placeholder={demanded.has(key) ? "As its reference flow" : "Stage"}
                  value={stages.get(key) ?? ""}
                  onChange={({ target }) =>
                    change({ stages: new Map(stages).set(key, target.value) })
                  }
                />
                {demanded.has(key) ? (
                  <span className="muted small">Reference</span>
                ) : (
                  <RemoveButton what={nameIn(form, key)} onClick={() => remove(new Set([key]))} />
                )}
              </li>
            ))}
          </ul>
          {more}
        </div>
      )}
      <InlineSelect
        label="On saving, add providers"
        value={form.depth}
        options={[0, 1, 2, 3, 4, 5, EVERY_TIER]}
        name={tiers}
        onChange={(depth) => change({ depth })}
      />
      <Checkbox
        label="An input that no member supplies has its usual provider. If not ticked, it is cut off."
        checked={form.usesBackground}
        onChange={(usesBackground) => change({ usesBackground })}
      />
    </Section>
  );
}
