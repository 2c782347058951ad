import { useState } from "react";
import { useNavigate } from "react-router";
import { graphql } from "../graphql/client";
import { useGraphqlMutation } from "../graphql/mutations";
import { BackgroundPicker } from "../links/Backgrounds";
import { curationPath } from "../routes/paths";
import { Dialog, LinkButton, TextField } from "../ui";

const CreateDatabase = graphql(`
  mutation CreateDatabase($name: String!, $backgrounds: [String!]!) {
    createDatabase(name: $name, backgrounds: $backgrounds) { name }
  }
`);

export function NewDatabase({ backgrounds }: { backgrounds: readonly string[] }) {
  const [isOpen, setOpen] = useState(false);
  const [name, setName] = useState("");
  const [chosen, setChosen] = useState<string[]>([]);
  const navigate = useNavigate();
  const mutation = useGraphqlMutation(CreateDatabase, (result) =>
    navigate(curationPath(result.createDatabase.name)),
  );
  return (
    <>
      <LinkButton onClick={() => setOpen(true)}>New empty database</LinkButton>
      {isOpen && (
        <Dialog
          title="New empty database"
          action="Make it"
          mutation={mutation}
          onConfirm={() => mutation.mutate({ name: name.trim(), backgrounds: chosen })}
          onClose={() => setOpen(false)}
        >
          <TextField label="Name" required value={name} onChange={setName} />
          <BackgroundPicker names={backgrounds} chosen={chosen} onChange={setChosen} />
        </Dialog>
      )}
    </>
  );
}
