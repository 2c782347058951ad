export interface Span {
  start: number;
  length: number;
}

/** Places bars of either sign on one track, from a common zero. */
export function barScale(values: readonly number[], track: number) {
  const low = Math.min(0, ...values);
  const range = Math.max(0, ...values) - low || 1;
  const zero = (-low / range) * track + 0;
  const span = (value: number): Span => {
    const length = (Math.abs(value) / range) * track;
    return { start: value < 0 ? zero - length : zero, length };
  };
  return { zero, span };
}

/** Colour goes by a figure's own sign, whatever the sign of the total. */
export const toneOf = (value: number) => (value < 0 ? "credit" : "burden");

export const sum = (values: readonly number[]) => values.reduce((all, value) => all + value, 0);
