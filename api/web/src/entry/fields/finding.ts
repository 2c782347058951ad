/** Searches of a database and its backgrounds, for suggestions. */

import { graphql } from "../../generated";
import type { FlowKind, RecordKind } from "../../generated/graphql";
import { request } from "../../graphql/client";
import { joined } from "../../ui/words";
import type { Fields } from "../model/values";
import { unlessMissing } from "../queries";
import type { Found } from "./Suggest";

graphql(`
  fragment SuggestedFlow on Flow {
    key id name kind referenceUnit unit compartment direction cas
  }
`);

const LikeFlows = graphql(`
  query LikeFlows($database: String!, $text: String!, $kind: FlowKind) {
    database(name: $database) {
      search(text: $text) { flows(first: 60) { nodes { ...SuggestedFlow } } }
      flows(nameContains: $text, kind: $kind, first: 10) { nodes { ...SuggestedFlow } }
    }
  }
`);

const LikeProcesses = graphql(`
  query LikeProcesses($database: String!, $text: String!) {
    database(name: $database) {
      search(text: $text) { processes(first: 8) { nodes { key id name location } } }
    }
  }
`);

const FlowProviders = graphql(`
  query FlowProviders($database: String!, $flow: String!) {
    database(name: $database) { flow(id: $flow) { providers { nodes { key id name location } } } }
  }
`);

const LikeTechnologies = graphql(`
  query LikeTechnologies($database: String!, $text: String!) {
    database(name: $database) { search(text: $text) { technologies(first: 8) { nodes { name group } } } }
  }
`);

const LikeSources = graphql(`
  query LikeSources($database: String!, $text: String!) {
    database(name: $database) {
      search(text: $text) { sources(first: 8) { nodes { id title citation authors year } } }
    }
  }
`);

const LikeActors = graphql(`
  query LikeActors($database: String!, $text: String!) {
    database(name: $database) { actors(nameContains: $text, first: 8) { nodes { id name organisation } } }
  }
`);

const LikePlaces = graphql(`
  query LikePlaces($database: String!, $text: String!) {
    database(name: $database) { locations(nameContains: $text, first: 8) { nodes { code name } } }
  }
`);

const TechnologyGroups = graphql(`
  query TechnologyGroups($database: String!) {
    database(name: $database) { technologies(first: 200) { nodes { group } } }
  }
`);

export interface FoundRecord extends Found {
  /** What a process would call it by. */
  value: string;
  database: string;
}

type Own<More> = Found & More & { value: string };

/** The nearest of those with one value. What is from a background says so. */
async function everywhere<More>(
  databases: readonly string[],
  find: (database: string) => Promise<Own<More>[] | undefined>,
): Promise<(FoundRecord & More)[]> {
  const lists = databases.map(async (database, at) =>
    ((await find(database).catch(unlessMissing)) ?? []).map((own) => ({
      ...own,
      database,
      detail: joined([own.detail, at > 0 && `in ${database}`]),
    })),
  );
  const all = (await Promise.all(lists)).flat();
  return all.filter((own, at) => all.findIndex(({ value }) => value === own.value) === at);
}

/** `way` keeps out the elementary flows that go the other way. */
export function findFlows(
  databases: readonly string[],
  text: string,
  kind?: FlowKind,
  way?: string,
) {
  return everywhere<{ flow: Fields }>(databases, async (database) => {
    const found = text ? (await request(LikeFlows, { database, text, kind })).database : null;
    const all = [...(found?.search.flows.nodes ?? []), ...(found?.flows.nodes ?? [])];
    // Of namesakes, the one with the widest compartment comes first.
    return [...Map.groupBy(all, ({ name }) => name).values()]
      .flatMap((alike) => alike.toSorted((a, b) => a.compartment.length - b.compartment.length))
      .filter((own) => !kind || (own.kind === "ELEMENTARY") === (kind === "ELEMENTARY"))
      .filter((own) => !way || !own.direction || own.direction.toLowerCase() === way)
      .map(({ key, id, name, referenceUnit, unit, compartment, cas, ...own }) => ({
        value: key,
        label: name,
        detail: joined([
          compartment.filter((level) => !/^elementary flows?$/i.test(level)).join(" / "),
          own.kind === "WASTE" && "waste",
          referenceUnit,
          cas,
        ]),
        flow: {
          id,
          name,
          unit,
          compartment,
          reference_unit: referenceUnit,
          $stored: true,
          kind: own.kind.toLowerCase(),
          direction: own.direction?.toLowerCase(),
        },
      }));
  });
}

/** With no text, those that supply or treat the flow. */
export function findProcesses(databases: readonly string[], text: string, flow?: string) {
  return everywhere<{ id: string }>(databases, async (database) => {
    const found = text
      ? (await request(LikeProcesses, { database, text })).database?.search.processes
      : flow
        ? (await request(FlowProviders, { database, flow })).database?.flow?.providers
        : undefined;
    return found?.nodes.map(({ key, id, name, location }) => ({
      value: key,
      id,
      label: name,
      detail: location,
    }));
  });
}

export function findPlaces(databases: readonly string[], text: string) {
  return everywhere(databases, async (database) => {
    const found = (await request(LikePlaces, { database, text })).database?.locations.nodes;
    return found?.map(({ code, name }) => ({ value: code, label: name, detail: code }));
  });
}

export function findGroups(databases: readonly string[], text: string) {
  return everywhere(databases, async (database) => {
    const found = (await request(TechnologyGroups, { database })).database?.technologies.nodes;
    return found
      ?.filter(({ group }) => group !== "" && group.toLowerCase().includes(text.toLowerCase()))
      .map(({ group }) => ({ value: group, label: group }));
  });
}

export function findRecords(
  databases: readonly string[],
  kind: RecordKind,
  text: string,
): Promise<FoundRecord[]> {
  if (kind === "PROCESS") return findProcesses(databases, text);
  if (kind === "FLOW") return findFlows(databases, text);
  return everywhere(databases, async (database) => {
    const asked = { database, text };
    if (kind === "TECHNOLOGY") {
      const found = (await request(LikeTechnologies, asked)).database?.search.technologies.nodes;
      return found?.map(({ name, group }) => ({ value: name, label: name, detail: group }));
    }
    if (kind === "ACTOR") {
      const found = (await request(LikeActors, asked)).database?.actors.nodes;
      return found?.map(({ id, name, organisation }) => ({
        value: id,
        label: name || id,
        detail: organisation,
      }));
    }
    const found = (await request(LikeSources, asked)).database?.search.sources.nodes;
    return found?.map(({ id, title, citation, authors, year }) => ({
      value: id,
      label: title || citation || id,
      detail: joined([authors[0], year]),
    }));
  });
}
