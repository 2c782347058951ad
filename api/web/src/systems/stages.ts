export const USUAL_STAGES = ["extraction", "manufacture", "transport", "use", "end of life"];
const UNASSIGNED = "Not assigned";

const SERIES = [6, 3, 5, 2, 4, 1, 7, 8];

/** Assigns colours to stages. The usual stages have the same colour in every chart. */
export function stageTones(stages: readonly string[]): Map<string, string> {
  const named = [...new Set(stages)].filter((stage) => stage && stage !== UNASSIGNED);
  const usualSeries = (stage: string) => SERIES[USUAL_STAGES.indexOf(stage)];
  const free = SERIES.filter((series) => !named.some((stage) => usualSeries(stage) === series));
  const others = named.filter((stage) => !usualSeries(stage)).sort();
  const series = (stage: string) => usualSeries(stage) ?? free[others.indexOf(stage) % free.length];
  return new Map(
    [...USUAL_STAGES.filter((stage) => named.includes(stage)), ...others].map((stage) => [
      stage,
      `series-${series(stage)}`,
    ]),
  );
}
