import type { DocumentTypeDecoration } from "@graphql-typed-document-node/core";
import { useGraphqlMutation } from "../graphql/mutations";
import { Button } from "./buttons";
import { Dialog, type DialogProps } from "./Dialog";
import { ErrorMessage } from "./Status";

interface MutationButtonProps<Variables> {
  mutation: { isPending: boolean; error: Error | null; mutate: (variables: Variables) => void };
  variables: NoInfer<Variables>;
  /** Its label while the mutation runs. */
  pending: string;
  children: string;
}

/** A button that runs a mutation, followed by the error if that fails. */
export function MutationButton<Variables>(props: MutationButtonProps<Variables>) {
  const { mutation, variables, pending, children } = props;
  return (
    <>
      <Button disabled={mutation.isPending} onClick={() => mutation.mutate(variables)}>
        {mutation.isPending ? pending : children}
      </Button>
      {mutation.error && <ErrorMessage message={mutation.error.message} />}
    </>
  );
}

interface MutationDialogProps<Variables> extends Omit<DialogProps, "mutation" | "onConfirm"> {
  document: DocumentTypeDecoration<unknown, Variables>;
  variables: NoInfer<Variables>;
}

/** A dialog that runs a GraphQL mutation when it is confirmed, and closes if that succeeds. */
export function MutationDialog<Variables>(props: MutationDialogProps<Variables>) {
  const { document, variables, ...dialog } = props;
  const mutation = useGraphqlMutation(document, dialog.onClose);
  return <Dialog {...dialog} mutation={mutation} onConfirm={() => mutation.mutate(variables)} />;
}
