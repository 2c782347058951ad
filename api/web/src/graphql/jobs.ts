import { createClient } from "graphql-ws/client";
import { useEffect, useState } from "react";
import { graphql } from "../generated";
import type { FollowedFragment, JobChangesSubscription } from "../generated/graphql";
import { postJson, RequestError, request } from "./client";

graphql(`
  fragment Followed on Job {
    id state stage progress
    error { message }
    importReport { ...Imported }
    computeReport { ...Computed }
    monteCarlo { ...Sampled }
  }
`);

const JobChanges = graphql(`
  subscription JobChanges($id: String!) { job(id: $id) { ...Followed } }
`);

const JobNow = graphql(`
  query JobNow($id: String!) { job(id: $id) { ...Followed } }
`);

export const CancelJob = graphql(`
  mutation CancelJob($id: String!) { cancelJob(id: $id) { id } }
`);

export type Job = FollowedFragment;

/** The job as last heard of, and why no more will be heard. */
export interface Following {
  job?: Job;
  error?: RequestError;
}

const PAUSE = 400;
const PATIENCE = 3000;

/** Tells of a job until it ends or the returned function is called. */
export function followJob(id: string, tell: (news: Following) => void): () => void {
  const stopping = new AbortController();
  const { signal } = stopping;
  let hasEnded = false;
  let isPolling = false;

  function hear(job: Job) {
    if (signal.aborted || hasEnded) return;
    hasEnded = job.state !== "RUNNING";
    tell({ job });
  }
  function poll() {
    if (signal.aborted || hasEnded) return;
    request(JobNow, { id }, signal).then(
      ({ job }) => {
        if (job) hear(job);
        setTimeout(poll, PAUSE);
      },
      (error) => {
        if (!signal.aborted) tell({ error });
      },
    );
  }
  // A proxy may refuse a socket, drop it or leave it silent. If the fault is the job's, the
  // query gives its message.
  function fallBack() {
    if (isPolling) return;
    isPolling = true;
    poll();
  }

  const silence = setTimeout(fallBack, PATIENCE);
  const url = `${location.origin.replace(/^http/, "ws")}/graphql`;
  const unsubscribe = createClient({ url, retryAttempts: 0 }).subscribe<JobChangesSubscription>(
    { query: String(JobChanges), variables: { id } },
    {
      next: ({ data, errors }) => {
        clearTimeout(silence);
        if (errors || !data) fallBack();
        else if (!isPolling) hear(data.job);
      },
      error: fallBack,
      complete: fallBack,
    },
  );
  return () => {
    stopping.abort();
    unsubscribe();
  };
}

/** Follows a job that goes on whether or not the page stays open. */
export function useJob(id: string): Following {
  const [heard, setHeard] = useState<Following & { id?: string }>({});
  useEffect(() => followJob(id, (news) => setHeard({ ...news, id })), [id]);
  return heard.id === id ? heard : {};
}

/** Asks a job to stop, in a request that outlives the page. No one is left to hear of a failure. */
export function abandonJob(id: string): void {
  const body = { query: String(CancelJob), variables: { id } };
  postJson("/graphql", body, { keepalive: true }).catch((error) => {
    if (!(error instanceof RequestError)) throw error;
  });
}
