import { createClient } from "graphql-ws/client";
import { useEffect, useState } from "react";
import type { JobChangesSubscription, JobFieldsFragment } from "../generated/graphql";
import { graphql, postJson, RequestError, request } from "../graphql/client";

graphql(`
  fragment JobFields on Job {
    id state stage progress
    error { message }
    importReport { ...ImportReportFields }
    computeReport { ...ComputeReportFields }
    monteCarlo { ...MonteCarloFields }
  }
`);

const JobChanges = graphql(`
  subscription JobChanges($id: String!) { job(id: $id) { ...JobFields } }
`);

const JobNow = graphql(`
  query JobNow($id: String!) { job(id: $id) { ...JobFields } }
`);

export const CancelJob = graphql(`
  mutation CancelJob($id: String!) { cancelJob(id: $id) { id } }
`);

export type Job = JobFieldsFragment;

/** The latest state of a job, or the error that ended the updates. */
export interface JobUpdate {
  job?: Job;
  error?: RequestError;
}

const POLL_INTERVAL_MS = 400;
const SOCKET_TIMEOUT_MS = 3000;

/** Calls back with a job's updates until it ends, or until the returned function is called. */
export function subscribeToJob(id: string, onUpdate: (update: JobUpdate) => void): () => void {
  const controller = new AbortController();
  const { signal } = controller;
  let hasEnded = false;
  let isPolling = false;

  function receive(job: Job) {
    if (signal.aborted || hasEnded) return;
    hasEnded = job.state !== "RUNNING";
    onUpdate({ job });
  }
  function poll() {
    if (signal.aborted || hasEnded) return;
    request(JobNow, { id }, signal).then(
      ({ job }) => {
        if (job) receive(job);
        setTimeout(poll, POLL_INTERVAL_MS);
      },
      (error) => {
        if (!signal.aborted) onUpdate({ error });
      },
    );
  }
  // Polling takes over, since a proxy may refuse a socket, drop it or leave it silent. If the fault
  // is the job's, the query gives its message.
  function fallBack() {
    if (isPolling) return;
    isPolling = true;
    poll();
  }

  const timeout = setTimeout(fallBack, SOCKET_TIMEOUT_MS);
  const url = `${location.origin.replace(/^http/, "ws")}/graphql`;
  const unsubscribe = createClient({ url, retryAttempts: 0 }).subscribe<JobChangesSubscription>(
    { query: String(JobChanges), variables: { id } },
    {
      next: ({ data, errors }) => {
        clearTimeout(timeout);
        if (errors || !data) fallBack();
        else if (!isPolling) receive(data.job);
      },
      error: fallBack,
      complete: fallBack,
    },
  );
  return () => {
    controller.abort();
    unsubscribe();
  };
}

/** Follows a job that goes on whether or not the page stays open. */
export function useJob(id: string): JobUpdate {
  const [latest, setLatest] = useState<JobUpdate & { id?: string }>({});
  useEffect(() => subscribeToJob(id, (update) => setLatest({ ...update, id })), [id]);
  return latest.id === id ? latest : {};
}

/** Cancels a job with a request that outlives the page, and ignores its failure. */
export function abandonJob(id: string): void {
  const body = { query: String(CancelJob), variables: { id } };
  postJson("/graphql", body, { keepalive: true }).catch((error) => {
    if (!(error instanceof RequestError)) throw error;
  });
}
