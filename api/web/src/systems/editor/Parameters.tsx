import { Button, RemoveButton, TextField } from "../../ui";
import { Section } from "./parts";
import {
  type ParameterRow,
  removeRow,
  type SystemFormProps,
  updateRow,
  withId,
} from "./systemForm";

export function Parameters({ form: { parameters }, change }: SystemFormProps) {
  const blank = { name: "", value: "", description: "" };
  return (
    <Section
      title="Parameters"
      note="For the formulas of the reference flows. One with the name of a global parameter takes its place in the members."
    >
      {parameters.map(({ id, name, value, description }, index) => {
        const edit = (changes: Partial<ParameterRow>) =>
          change({ parameters: updateRow(parameters, id, changes) });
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
            <RemoveButton
              what={title}
              onClick={() => change({ parameters: removeRow(parameters, id) })}
            />
          </fieldset>
        );
      })}
      <Button onClick={() => change({ parameters: [...parameters, withId(blank)] })}>
        Add a parameter
      </Button>
    </Section>
  );
}
