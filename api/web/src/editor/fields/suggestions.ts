/** Searches of a database and its backgrounds, for suggestions. */

import type { FlowKind, RecordKind } from "../../generated/graphql";
import { graphql, request } from "../../graphql/client";
import { joined } from "../../lib/format";
import { matchesFilter } from "../../lib/lists";
import type { EditorContextValue } from "../context";
import type { FieldDefinition } from "../model/formSchema";
import type { JsonObject } from "../model/json";
import { fieldName } from "../model/paths";
import { ignoreNotFound } from "../queries";
import type { SearchMatch, Suggestion, SuggestionSources } from "./Autocomplete";

graphql(`
  fragment SuggestedFlow on Flow {
    key id name kind referenceUnit unit compartment direction cas
  }
`);

const MatchingFlows = graphql(`
  query MatchingFlows($database: String!, $text: String!, $kind: FlowKind) {
    database(name: $database) {
      search(text: $text) { flows(first: 60) { nodes { ...SuggestedFlow } } }
      flows(nameContains: $text, kind: $kind, first: 10) { nodes { ...SuggestedFlow } }
    }
  }
`);

const MatchingProcesses = graphql(`
  query MatchingProcesses($database: String!, $text: String!) {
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

const MatchingTechnologies = graphql(`
  query MatchingTechnologies($database: String!, $text: String!) {
    database(name: $database) { search(text: $text) { technologies(first: 8) { nodes { name group } } } }
  }
`);

const MatchingSources = graphql(`
  query MatchingSources($database: String!, $text: String!) {
    database(name: $database) {
      search(text: $text) { sources(first: 8) { nodes { id title citation authors year } } }
    }
  }
`);

const MatchingActors = graphql(`
  query MatchingActors($database: String!, $text: String!) {
    database(name: $database) { actors(nameContains: $text, first: 8) { nodes { id name organisation } } }
  }
`);

const MatchingPlaces = graphql(`
  query MatchingPlaces($database: String!, $text: String!) {
    database(name: $database) { locations(nameContains: $text, first: 8) { nodes { code name } } }
  }
`);

const TechnologyGroups = graphql(`
  query TechnologyGroups($database: String!) {
    database(name: $database) { technologies(first: 200) { nodes { group } } }
  }
`);

export interface RecordMatch extends SearchMatch {
  /** The text by which a process refers to it. */
  value: string;
  database: string;
}

type Match<More> = SearchMatch & More & { value: string };

/** Searches a database and its backgrounds. Of matches with one value, the first is kept. */
async function searchAllDatabases<More>(
  databases: readonly string[],
  find: (database: string) => Promise<Match<More>[] | undefined>,
): Promise<(RecordMatch & More)[]> {
  const lists = databases.map(async (database, index) =>
    ((await find(database).catch(ignoreNotFound)) ?? []).map((match) => ({
      ...match,
      database,
      detail: joined([match.detail, index > 0 && `in ${database}`]),
    })),
  );
  const all = (await Promise.all(lists)).flat();
  return all.filter(
    (match, index) => all.findIndex(({ value }) => value === match.value) === index,
  );
}

/** Searches for flows. `direction` leaves out elementary flows that go the other way. */
export function findFlows(
  databases: readonly string[],
  text: string,
  kind?: FlowKind,
  direction?: string,
) {
  return searchAllDatabases<{ flow: JsonObject }>(databases, async (database) => {
    const data = text ? (await request(MatchingFlows, { database, text, kind })).database : null;
    const all = [...(data?.search.flows.nodes ?? []), ...(data?.flows.nodes ?? [])];
    // Of namesakes, the one with the widest compartment comes first.
    return [...Map.groupBy(all, ({ name }) => name).values()]
      .flatMap((alike) => alike.toSorted((a, b) => a.compartment.length - b.compartment.length))
      .filter((flow) => !kind || (flow.kind === "ELEMENTARY") === (kind === "ELEMENTARY"))
      .filter((flow) => !direction || !flow.direction || flow.direction.toLowerCase() === direction)
      .map(({ key, id, name, referenceUnit, unit, compartment, cas, ...flow }) => ({
        value: key,
        label: name,
        detail: joined([
          compartment.filter((level) => !/^elementary flows?$/i.test(level)).join(" / "),
          flow.kind === "WASTE" && "waste",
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
          kind: flow.kind.toLowerCase(),
          direction: flow.direction?.toLowerCase(),
        },
      }));
  });
}

/** Searches for processes or, with no text, lists the flow's providers. */
export function findProcesses(databases: readonly string[], text: string, flow?: string) {
  return searchAllDatabases<{ id: string }>(databases, async (database) => {
    const processes = text
      ? (await request(MatchingProcesses, { database, text })).database?.search.processes
      : flow
        ? (await request(FlowProviders, { database, flow })).database?.flow?.providers
        : undefined;
    return processes?.nodes.map(({ key, id, name, location }) => ({
      value: key,
      id,
      label: name,
      detail: location,
    }));
  });
}

function findPlaces(databases: readonly string[], text: string) {
  return searchAllDatabases(databases, async (database) => {
    const places = (await request(MatchingPlaces, { database, text })).database?.locations.nodes;
    return places?.map(({ code, name }) => ({ value: code, label: name, detail: code }));
  });
}

function findGroups(databases: readonly string[], text: string) {
  return searchAllDatabases(databases, async (database) => {
    const technologies = (await request(TechnologyGroups, { database })).database?.technologies
      .nodes;
    return technologies
      ?.filter(({ group }) => group !== "" && group.toLowerCase().includes(text.toLowerCase()))
      .map(({ group }) => ({ value: group, label: group }));
  });
}

export function findRecords(
  databases: readonly string[],
  kind: RecordKind,
  text: string,
): Promise<RecordMatch[]> {
  if (kind === "PROCESS") return findProcesses(databases, text);
  if (kind === "FLOW") return findFlows(databases, text);
  return searchAllDatabases(databases, async (database) => {
    const variables = { database, text };
    if (kind === "TECHNOLOGY") {
      const technologies = (await request(MatchingTechnologies, variables)).database?.search
        .technologies.nodes;
      return technologies?.map(({ name, group }) => ({ value: name, label: name, detail: group }));
    }
    if (kind === "ACTOR") {
      const actors = (await request(MatchingActors, variables)).database?.actors.nodes;
      return actors?.map(({ id, name, organisation }) => ({
        value: id,
        label: name || id,
        detail: organisation,
      }));
    }
    const sources = (await request(MatchingSources, variables)).database?.search.sources.nodes;
    return sources?.map(({ id, title, citation, authors, year }) => ({
      value: id,
      label: title || citation || id,
      detail: joined([authors[0], year]),
    }));
  });
}

type Terms = FieldDefinition["terms"];

/** Filters a field's terms by the typed text, with an exact match first. */
export function matchingTerms(
  terms: Terms,
  text: string,
  onPick: (value: string) => void,
): Suggestion[] {
  const isExact = ({ value }: Terms[number]) => Number(value.toLowerCase() === text.toLowerCase());
  return terms
    .filter(({ value, label }) => matchesFilter([value, label], text))
    .toSorted((a, b) => isExact(b) - isExact(a))
    .map(({ value, label }) => ({
      label,
      detail: value === label ? "" : value,
      pick: () => onPick(value),
    }));
}

export function suggestionsFor(
  { path, terms }: FieldDefinition,
  { databases, kind }: EditorContextValue,
  set: (text: string) => void,
): SuggestionSources<RecordMatch> {
  const key = [databases, kind, path];
  const local = terms.length ? (text: string) => matchingTerms(terms, text, set) : undefined;
  const onPick = ({ value }: RecordMatch) => set(value);
  if (path === "name" || path === "title") {
    const find = async (text: string) => (text ? findRecords(databases, kind, text) : []);
    return { remote: { key, find, onPick: ({ label }) => set(label) } };
  }
  if (path === "group")
    return { remote: { key, find: (text) => findGroups(databases, text), onPick } };
  if (fieldName(path) !== "location") return { local };
  // The form lists the countries, so these are only the data's own places.
  const find = async (text: string) =>
    text
      ? (await findPlaces(databases, text)).filter(
          (place) => !terms.some(({ value }) => value === place.value),
        )
      : [];
  return { remote: { key, find, onPick }, local };
}
