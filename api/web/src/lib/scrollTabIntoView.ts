/** A ref for the current tab, which a narrow screen might otherwise have scrolled out of sight. */
export function scrollTabIntoView(tab: HTMLElement | null): void {
  const bar = tab?.closest("nav");
  if (!(tab && bar)) return;
  const tabBox = tab.getBoundingClientRect();
  const barBox = bar.getBoundingClientRect();
  bar.scrollLeft += tabBox.left - barBox.left - (barBox.width - tabBox.width) / 2;
}
