import { useNavigate } from "react-router";
import { graphql } from "../../generated";
import { draftPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { useWrite } from "../../systems/queries";
import { MutationButton } from "../../ui/form";

const RefreshAverage = graphql(`
  mutation RefreshAverage($database: String!, $process: String!) {
    refreshAverage(database: $database, process: $process) { id state }
  }
`);

export function Remake({ database, process }: { database: string; process: string }) {
  const navigate = useNavigate();
  const write = useWrite(RefreshAverage, ({ refreshAverage: { id, state } }) => {
    if (state !== "PUBLISHED") navigate(draftPath(database, id));
  });
  if (!useMayWrite(database)) return null;
  return (
    <MutationButton mutation={write} variables={{ database, process }} pending="Averaging…">
      Make it again
    </MutationButton>
  );
}
