/** A ref for the current tab, which a narrow screen might otherwise have scrolled out of sight. */
export function centred(tab: HTMLElement | null): void {
  const bar = tab?.closest("nav");
  if (!(tab && bar)) return;
  const own = tab.getBoundingClientRect();
  const whole = bar.getBoundingClientRect();
  bar.scrollLeft += own.left - whole.left - (whole.width - own.width) / 2;
}
