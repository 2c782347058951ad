import { Link } from "react-router";
import { scrollTabIntoView } from "../ui/centred";
import { useTabPath } from "./demand";
import { GROUPS, type Tab } from "./tabs";

export function TabBar({ tabs, current }: { tabs: readonly Tab[]; current: Tab }) {
  const tabPath = useTabPath();
  return (
    <nav className="tab-groups" aria-label="Views">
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
                  ref={id === current.id ? scrollTabIntoView : undefined}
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
