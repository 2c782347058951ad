import type { DocumentTypeDecoration } from "@graphql-typed-document-node/core";
import { useMutation, useQueryClient } from "@tanstack/react-query";
import { checkSession } from "../session/session";
import { request } from "./client";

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

/** A write, after which no answer from before it is shown again. */
export function useResetAfter<Result, Variables>(
  mutate: (variables: Variables) => Promise<Result>,
  onDone?: (result: Result) => void,
) {
  const queries = useQueryClient();
  return useMutation({
    mutationFn: mutate,
    onSuccess: (result) => {
      onDone?.(result);
      // Once the page has been left, so that it does not ask for what was just deleted.
      setTimeout(() => queries.resetQueries());
    },
  });
}

export function useResetMutation<Result, Variables>(
  document: DocumentTypeDecoration<Result, Variables>,
  onDone?: (result: Result) => void,
) {
  return useResetAfter((variables: Variables) => request(document, variables), onDone);
}
