import type { DocumentTypeDecoration } from "@graphql-typed-document-node/core";
import { useMutation, useQueryClient } from "@tanstack/react-query";
import { request } from "../graphql/client";
import { checkSession } from "../session/session";

/** A mutation that is pending until the page shows its effect. */
export function useGraphqlMutation<Result, Variables>(
  document: DocumentTypeDecoration<Result, Variables>,
  onDone?: (result: Result) => void,
) {
  const queries = useQueryClient();
  return useMutation({
    mutationFn: (variables: Variables) => request(document, variables),
    // Neither a password nor a secret outlasts its form.
    gcTime: 0,
    onSuccess: async (result) => {
      onDone?.(result);
      await checkSession(); // The viewer's own role may have changed.
      await queries.invalidateQueries();
    },
  });
}
