import { useNavigate } from "react-router";
import { graphql } from "../../graphql/client";
import { useResetMutation } from "../../graphql/mutations";
import { useAnnounceMoves } from "../../links/Moves";
import { draftPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { MutationButton } from "../../ui";

const RefreshAverage = graphql(`
  mutation RefreshAverage($database: String!, $process: String!) {
    refreshAverage(database: $database, process: $process) {
      id state moves(preview: false) { ...ShownMoves }
    }
  }
`);

export function RefreshAverageButton({ database, process }: { database: string; process: string }) {
  const navigate = useNavigate();
  const announce = useAnnounceMoves();
  const mutation = useResetMutation(RefreshAverage, ({ refreshAverage: { id, state, moves } }) => {
    if (state === "PUBLISHED") announce(moves);
    else navigate(draftPath(database, id));
  });
  if (!useMayWrite(database)) return null;
  return (
    <MutationButton mutation={mutation} variables={{ database, process }} pending="Averaging…">
      Make it again
    </MutationButton>
  );
}
