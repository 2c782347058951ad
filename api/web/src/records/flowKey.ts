/** Sources reuse an id for, say, uranium in kg and in kBq, and only the key tells those apart. */
export const flowKey = (id: string, referenceUnit: string) => `${id}|${referenceUnit}`;

/** An inventory is in reference units. */
export const inventoryKey = (row: { flowId: string; unit: string }) =>
  flowKey(row.flowId, row.unit);
