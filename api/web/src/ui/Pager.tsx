import { formatCount } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { Button } from "./buttons";

interface Props {
  /** The URL parameter that holds the cursor. */
  parameter: string;
  list: { totalCount: number; pageInfo: { hasNextPage: boolean; endCursor: string | null } };
}

/** Reads the cursor of the page that a `Pager` has put into the URL. Null is the first page. */
export const useCursor = (parameter = "after") => useUrlState(parameter, "")[0] || null;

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
      <Button disabled={!after} onClick={(event) => go("", event.currentTarget)}>
        First page
      </Button>
      <Button
        disabled={!pageInfo.hasNextPage}
        onClick={(event) => go(pageInfo.endCursor ?? "", event.currentTarget)}
      >
        Next page
      </Button>
    </div>
  );
}

export function ShowMore(props: { left: number; isLink?: boolean; onClick: () => void }) {
  if (props.left <= 0) return null;
  return (
    <Button className={props.isLink ? "link" : "more"} onClick={props.onClick}>
      Show more ({formatCount(props.left)} left)
    </Button>
  );
}
