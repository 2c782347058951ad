import { formatCount } from "./numbers";

export function ShowMore(props: { left: number; isLink?: boolean; onClick: () => void }) {
  if (props.left <= 0) return null;
  return (
    <button type="button" className={props.isLink ? "link" : "more"} onClick={props.onClick}>
      Show more ({formatCount(props.left)} left)
    </button>
  );
}
