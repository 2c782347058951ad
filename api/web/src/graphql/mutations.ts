import type { DocumentTypeDecoration } from "@graphql-typed-document-node/core";
import { useMutation, useQueryClient } from "@tanstack/react-query";
import { checkSession } from "../session/session";
import { request } from "./client";

/** Runs a GraphQL mutation, and stays pending until the page's queries are refetched. */
export function useGraphqlMutation<Result, Variables>(
  document: DocumentTypeDecoration<Result, Variables>,
  onDone?: (result: Result) => void,
) {
  const queries = useQueryClient();
  return useMutation({
    mutationFn: (variables: Variables) => request(document, variables),
    // Not cached, since its variables or its result may hold a password or a token.
    gcTime: 0,
    onSuccess: async (result) => {
      onDone?.(result);
      await checkSession(); // The viewer's own role may have changed.
      await queries.invalidateQueries();
    },
  });
}

/** Runs a write and then resets every query, so that no data from before it is shown again. */
export function useResetAfter<Result, Variables>(
  mutate: (variables: Variables) => Promise<Result>,
  onDone?: (result: Result) => void,
) {
  const queries = useQueryClient();
  return useMutation({
    mutationFn: mutate,
    onSuccess: (result) => {
      onDone?.(result);
      // Deferred until the page has been left, so that it does not refetch a deleted record.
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
