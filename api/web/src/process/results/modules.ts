interface Declared {
  indicator: string;
  indicatorId: string;
  unit: string;
  module: string;
  scenario: string;
  amount: number | null;
}

export interface DeclaredRow {
  indicator: string;
  unit: string;
  amounts: Map<string, number | null>;
}

/** Pivots declared results as EPDs print them: indicators by module and scenario. */
export function byModule(results: readonly Declared[]): { modules: string[]; rows: DeclaredRow[] } {
  const modules = new Set<string>();
  const indicators = Map.groupBy(results, (r) =>
    JSON.stringify([r.indicatorId, r.indicator, r.unit]),
  );
  const rows = [...indicators.values()].flatMap((group) => {
    const indicatorRows: DeclaredRow[] = [];
    for (const { indicator, unit, module, scenario, amount } of group) {
      const column = `${module || "Whole"}${scenario && ` (${scenario})`}`;
      modules.add(column);
      // A figure that is stated twice gets a row of its own, so that neither is lost.
      const free = indicatorRows.find(({ amounts }) => !amounts.has(column));
      if (free) free.amounts.set(column, amount);
      else indicatorRows.push({ indicator, unit, amounts: new Map([[column, amount]]) });
    }
    return indicatorRows;
  });
  return { modules: [...modules].sort(), rows };
}
