/** A ref callback that centres the current tab in its bar, which may scroll on a phone. */
export function scrollTabIntoView(tab: HTMLElement | null): void {
  const bar = tab?.closest("nav");
  if (!(tab && bar)) return;
  const tabBox = tab.getBoundingClientRect();
  const barBox = bar.getBoundingClientRect();
  bar.scrollLeft += tabBox.left - barBox.left - (barBox.width - tabBox.width) / 2;
}
