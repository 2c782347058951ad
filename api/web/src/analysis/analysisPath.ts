import type { Demand } from "../demand/demand";
import { processPath, withoutEmpty } from "../routes/paths";
import { writeChoices } from "../scenario/choices";

/** The calculation settings of the open page, which a link to another process keeps. */
export type ResultSettings = Pick<Demand, "allocation" | "measure"> &
  Partial<Pick<Demand, "database" | "scenario" | "choices">>;

export function analysisPath(
  { process, product }: { process: { database: string; key: string }; product?: { id: string } },
  tab: string,
  { allocation, measure, database, scenario, choices }: ResultSettings,
): string {
  const parameters = {
    product: product?.id,
    allocation: allocation !== "DEFAULT" && allocation,
    // A scenario belongs to one database, and may name processes that a background lacks.
    ...(process.database === database && { scenario, choices: writeChoices(choices) }),
    ...measure,
  };
  const query = String(new URLSearchParams(withoutEmpty(parameters)));
  return processPath(process.database, process.key, tab) + (query && `&${query}`);
}
