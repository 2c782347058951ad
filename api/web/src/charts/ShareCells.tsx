import { Figure } from "../ui/Figure";
import { formatShare } from "../ui/numbers";
import { ShareBar } from "./ShareBar";
import type { Span } from "./scale";

/** The headings over `ShareCells`. */
export function ShareHeadings({ value }: { value: string }) {
  return (
    <>
      <th scope="col" className="number">
        {value}
      </th>
      <th scope="col" className="number">
        Share
      </th>
      <th scope="col" className="bar-cell">
        <span className="visually-hidden">Share as a bar</span>
      </th>
    </>
  );
}

/** A figure, its share and its bar. */
export function ShareCells(props: { value: number; share: number; span: Span; tone: string }) {
  return (
    <>
      <td className="number">
        <Figure value={props.value} />
      </td>
      <td className="number">{formatShare(props.share)}</td>
      <td className="bar-cell">
        <ShareBar span={props.span} tone={props.tone} />
      </td>
    </>
  );
}
