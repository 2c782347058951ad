import type { SupplierFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";

graphql(`
  fragment SupplierFields on Supplier {
    id
    unit
    cutOffs
    process { key database name location }
    product { id name }
  }
`);

export type Supplier = SupplierFieldsFragment;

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

export const SUPPLIER_HEADER = ["Process", "Location", "Product"];
export const supplierCells = ({ process, product }: Supplier) => [
  process.name,
  process.location,
  product.name,
];
