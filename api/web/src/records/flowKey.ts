/** Builds a flow's key, since sources reuse an id for, say, uranium in kg and in kBq. */
export const flowKey = (id: string, referenceUnit: string) => `${id}|${referenceUnit}`;

/** The flow key of an inventory's row, whose unit is always the reference unit. */
export const inventoryKey = (row: { flowId: string; unit: string }) =>
  flowKey(row.flowId, row.unit);
