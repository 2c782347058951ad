import { useQuery } from "@tanstack/react-query";
import { unlessMissing } from "../entry/queries";
import { graphql } from "../generated";
import type { ChangeableFragment } from "../generated/graphql";
import { RequestError, request, useGraphql } from "../graphql/client";

graphql(`
  fragment Checked on CheckedValue { name exchange unit formula stored value fault disagrees }
`);

graphql(`
  fragment Changeable on Process {
    ...ProcessName
    type
    exchanges {
      position role direction amount unit
      flow { database key id name units }
      link { provider { ...ProcessName } }
    }
    formulas { parameters { ...Checked } }
  }
`);

graphql(`
  fragment ProcessName on Process { database key name location }
`);

const Backgrounds = graphql(`
  query ChoiceBackgrounds($database: String!) { database(name: $database) { backgrounds } }
`);

const ChangeableProcess = graphql(`
  query ChangeableProcess($database: String!, $key: String!) {
    database(name: $database) { found: process(id: $key) { ...Changeable } }
  }
`);

const ProcessCalled = graphql(`
  query ProcessCalled($database: String!, $key: String!) {
    database(name: $database) { found: process(id: $key) { ...ProcessName } }
  }
`);

const FlowCalled = graphql(`
  query FlowCalled($database: String!, $key: String!) {
    database(name: $database) { found: flow(id: $key) { name } }
  }
`);

const SystemDemands = graphql(`
  query SystemDemands($database: String!, $key: String!) {
    database(name: $database) {
      process(id: $key) {
        definition { referenceFlows { process product } }
        composition { members { database key } }
      }
    }
  }
`);

export type ChangeableExchange = ChangeableFragment["exchanges"][number];

/** The database and its backgrounds, in the order in which a choice's names are looked up. */
export function useWithBackgrounds(database: string): string[] {
  const query = useGraphql(Backgrounds, { database });
  return [database, ...(query.data?.database?.backgrounds ?? [])];
}

type Ask<Found> = (variables: {
  database: string;
  key: string;
}) => Promise<{ database?: { found?: Found | null } | null }>;

function useNearest<Found>(what: string, ask: Ask<Found>, database: string, key: string) {
  const databases = useWithBackgrounds(database);
  return useQuery<Found, RequestError>({
    queryKey: [what, databases, key],
    enabled: key !== "",
    queryFn: async () => {
      for (const database of databases) {
        const response = await ask({ database, key }).catch(unlessMissing);
        if (response?.database?.found) return response.database.found;
      }
      throw new RequestError(`“${key}” is not in ${databases.join(" or ")}.`, "NOT_FOUND");
    },
  });
}

export const useChangeable = (database: string, key: string) =>
  useNearest("changeable", (asked) => request(ChangeableProcess, asked), database, key);

export const useProcessName = (database: string, key: string) =>
  useNearest("process name", (asked) => request(ProcessCalled, asked), database, key);

export const useFlowName = (database: string, key: string) =>
  useNearest("flow name", (asked) => request(FlowCalled, asked), database, key);

/** A system's reference flows, as inputs that are linked to its members. Nested systems have none. */
export function useReferenceFlows({ database, key }: ChangeableFragment) {
  return useQuery<ChangeableExchange[], RequestError>({
    queryKey: ["reference flows", database, key],
    queryFn: async () => {
      const system = (await request(SystemDemands, { database, key })).database?.process;
      const inputs = system?.definition?.referenceFlows.map(async ({ process, product }, at) => {
        const member = system.composition?.members.find((own) => own.key === process);
        const provider = member && (await request(ChangeableProcess, member)).database?.found;
        const made = provider?.exchanges.find((own) => isProduct(own) && own.flow.key === product);
        return provider && made ? [{ ...made, position: at, link: { provider } }] : [];
      });
      return (await Promise.all(inputs ?? [])).flat();
    },
  });
}

export const needsProvider = ({ role }: Pick<ChangeableExchange, "role">) =>
  role === "DEMAND" || role === "WASTE" || role === "AVOIDED";

export const isProduct = ({ role }: Pick<ChangeableExchange, "role">) =>
  role === "REFERENCE" || role === "CO_PRODUCT";
