import type { Caption } from "../charts/drawing";
import type { Demand } from "../demand/demand";
import { graphql } from "../generated";
import type { AnalysisCaptionFragment, SupplierFieldsFragment } from "../generated/graphql";
import { counted, formatNumber, joined } from "../lib/format";
import { processPath, withoutEmpty } from "../routes/paths";
import { writeChoices } from "../scenario/choices";

graphql(`
  fragment SupplierFields on Supplier {
    id
    unit
    cutOffs
    process { key database name location }
    product { id name }
  }
`);

graphql(`
  fragment AnalysisCaption on Analysis {
    total
    measure { name unit method }
    supplier { ...SupplierFields }
    result { amount unit allocation warnings changes { system description } }
  }
`);

export type Supplier = SupplierFieldsFragment;
export type Measure = AnalysisCaptionFragment["measure"];

/** Names a supplier by its product and process, or by one name where they share it. */
export function supplierName({ process, product }: Supplier): string {
  return process.name === product.name ? process.name : `${product.name} | ${process.name}`;
}

/** Returns a namer for charts, which adds the product only where a process has several. */
export function shortNamer(shown: readonly Supplier[]): (supplier: Supplier) => string {
  return (supplier) =>
    shown.some(({ id, process }) => process.key === supplier.process.key && id !== supplier.id)
      ? supplierName(supplier)
      : supplier.process.name;
}

export const withLocation = (name: string, location: string) =>
  location ? `${name} (${location})` : name;

export const formatQuantity = (value: number, unit: string) => `${formatNumber(value)} ${unit}`;

export const measureName = ({ name, method }: Measure) => (method ? `${name}, ${method}` : name);

export const allocationName = (allocation: string) =>
  allocation === "DEFAULT" ? "" : `allocation: ${allocation.toLowerCase()}`;

/** Describes the scenario's changes in a result, leaving out a product system's own. */
export function scenarioChanges(
  result: Pick<AnalysisCaptionFragment["result"], "changes">,
): string[] {
  return result.changes.filter(({ system }) => !system).map(({ description }) => description);
}

export const changesName = (changes: readonly string[]) =>
  changes.length ? `scenario with ${counted(changes.length, "change")}` : "";

export function captionOf(title: string, analysis: AnalysisCaptionFragment): Caption {
  const { supplier, result, measure, total } = analysis;
  const demand = withLocation(supplierName(supplier), supplier.process.location);
  const parts = [
    `${formatQuantity(result.amount, result.unit)} of ${demand}`,
    allocationName(result.allocation),
    changesName(scenarioChanges(result)),
    `${measureName(measure)}: ${formatQuantity(total, measure.unit)}`,
  ];
  const warnings = [
    ...scenarioChanges(result).map((change) => `Changed: ${change}`),
    ...result.warnings,
  ];
  return { title, subject: joined(parts), warnings };
}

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

export const SUPPLIER_HEADER = ["Process", "Location", "Product"];
export const supplierCells = ({ process, product }: Supplier) => [
  process.name,
  process.location,
  product.name,
];
