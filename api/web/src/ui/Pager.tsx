import { formatCount } from "../lib/format";
import { useUrlState } from "../lib/urlState";

interface Props {
  /** The parameter of the address that holds the cursor. */
  parameter: string;
  list: { totalCount: number; pageInfo: { hasNextPage: boolean; endCursor: string | null } };
}

export function Pager({ parameter, list: { totalCount, pageInfo } }: Props) {
  const [after, setAfter] = useUrlState(parameter, "");
  if (!after && !pageInfo.hasNextPage) return null;
  const go = (cursor: string, button: HTMLElement) => {
    setAfter(cursor);
    button.closest("section")?.scrollIntoView();
  };
  return (
    <div className="toolbar pager">
      <span className="muted small grow">{formatCount(totalCount)} in all</span>
      <button type="button" disabled={!after} onClick={(event) => go("", event.currentTarget)}>
        First page
      </button>
      <button
        type="button"
        disabled={!pageInfo.hasNextPage}
        onClick={(event) => go(pageInfo.endCursor ?? "", event.currentTarget)}
      >
        Next page
      </button>
    </div>
  );
}

export function ShowMore(props: { left: number; isLink?: boolean; onClick: () => void }) {
  if (props.left <= 0) return null;
  return (
    <button type="button" className={props.isLink ? "link" : "more"} onClick={props.onClick}>
      Show more ({formatCount(props.left)} left)
    </button>
  );
}
