import { Remove, TextField } from "../../ui/form";
import { dropped, type Editing, edited, type ParameterRow, row } from "./draft";
import { Section } from "./parts";

export function Parameters({ draft: { parameters }, change }: Editing) {
  const blank = { name: "", value: "", description: "" };
  return (
    <Section
      title="Parameters"
      note="For the formulas of the reference flows. One with the name of a global parameter takes its place in the members."
    >
      {parameters.map(({ id, name, value, description }, index) => {
        const edit = (changes: Partial<ParameterRow>) =>
          change({ parameters: edited(parameters, id, changes) });
        const title = `Parameter ${index + 1}`;
        return (
          <fieldset key={id} className="line" aria-label={title}>
            <TextField label="Name" value={name} onChange={(name) => edit({ name })} />
            <TextField
              label="Value or formula"
              value={value}
              onChange={(value) => edit({ value })}
            />
            <TextField
              label="Meaning"
              value={description}
              onChange={(description) => edit({ description })}
            />
            <Remove what={title} onClick={() => change({ parameters: dropped(parameters, id) })} />
          </fieldset>
        );
      })}
      <button type="button" onClick={() => change({ parameters: [...parameters, row(blank)] })}>
        Add a parameter
      </button>
    </Section>
  );
}
