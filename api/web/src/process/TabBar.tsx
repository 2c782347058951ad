import { useEffect, useRef } from "react";
import { Link } from "react-router";
import { useTabPath } from "./demand";
import { GROUPS, type Tab } from "./tabs";

export function TabBar({ tabs, current }: { tabs: readonly Tab[]; current: Tab }) {
  const tabPath = useTabPath();
  const bar = useRef<HTMLElement>(null);
  useEffect(() => {
    const link = bar.current?.querySelector(`[data-tab="${current.id}"]`);
    if (bar.current && link instanceof HTMLElement) {
      bar.current.scrollLeft = link.offsetLeft - (bar.current.clientWidth - link.offsetWidth) / 2;
    }
  }, [current]);
  return (
    <nav ref={bar} className="tab-groups" aria-label="Views">
      {GROUPS.filter((group) => tabs.some((tab) => tab.group === group)).map((group) => (
        <div key={group}>
          <p>{group}</p>
          <div className="tabs">
            {tabs
              .filter((tab) => tab.group === group)
              .map(({ id, label }) => (
                <Link
                  key={id}
                  to={tabPath(id)}
                  data-tab={id}
                  aria-current={id === current.id && "page"}
                >
                  {label}
                </Link>
              ))}
          </div>
        </div>
      ))}
    </nav>
  );
}
