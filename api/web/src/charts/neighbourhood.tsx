import { type Drawing, Lines, Mark } from "./drawing";
import { band } from "./sankey/ribbons";
import { toneOf } from "./scale";
import { LINE, ruler, wrap } from "./text";

export interface Card {
  id: string;
  name: string;
  facts: string[];
  value: number;
  /** Sets the width of its link. */
  share: number;
  hint: string;
  to?: string;
  /** Whether it stands for those that are not shown. */
  isRest?: boolean;
}

export interface Side {
  heading: string;
  cards: readonly Card[];
  /** What to say if there are none. */
  none: string;
}

const PADDING = 9;
const GAP = 8;
const HEADING = 28;
const THICKEST = 22;
const LEAST_WIDTH = 640;

/** One product between its users, on the left as in the Sankey diagram, and its suppliers. */
export function drawNeighbourhood(
  users: Side,
  centre: Card,
  suppliers: Side,
  room: number,
): Drawing {
  const measure = ruler();
  const width = Math.max(room, LEAST_WIDTH);
  const cardWidth = Math.min(300, width * 0.27);
  const text = cardWidth - 2 * PADDING - 4;
  const columns = [users, { heading: "", cards: [centre], none: "" }, suppliers].map((side, k) => {
    let height = 0;
    const boxes = side.cards.map((card) => {
      const name = wrap(card.name, text, k === 1 ? 5 : 2, measure);
      const facts = card.facts.flatMap((fact) => wrap(fact, text, 2, measure));
      const own = (name.length + facts.length) * LINE + 2 * PADDING - 2;
      height += own + GAP;
      return { card, name, facts, y: height - own - GAP, height: own };
    });
    return { side, boxes, height, x: 1 + (k * (width - cardWidth - 2)) / 2, towards: 1 - k };
  });
  const tallest = Math.max(...columns.map((column) => column.height));
  // Near the top of a long list, so that it is seen without scrolling.
  const axis = HEADING + Math.min(tallest / 2, 240);
  const content = columns.map(({ side, boxes, height, x, towards }) => {
    const top = Math.max(HEADING, axis - height / 2);
    const edge = x + (towards > 0 ? cardWidth : 0);
    const hub = { x: (width - towards * cardWidth) / 2, y: axis - GAP / 2 };
    return (
      <g key={x} className={["suppliers", "centre", "users"][towards + 1]}>
        {side.heading && <Lines lines={[side.heading]} x={x} y={2} className="strong" />}
        {!boxes.length && <Lines lines={[side.none]} x={x} y={axis - 12} className="faint" />}
        {boxes.map(({ card, name, facts, ...box }) => {
          const y = top + box.y;
          const tone = card.isRest ? "rest" : toneOf(card.value);
          const thickness = Math.max(1, Math.min(1, Math.abs(card.share)) * THICKEST);
          const ends = [{ x: edge, y: y + box.height / 2 }, hub];
          return (
            <Mark key={card.id} to={card.to} hint={card.hint}>
              {towards !== 0 && (
                <path className={`ribbon ${tone}`} d={band(ends, thickness)} strokeWidth={0} />
              )}
              <rect className="box" x={x} y={y} width={cardWidth} height={box.height} rx={5} />
              <rect
                className={tone}
                x={x + 4}
                y={y + 6}
                width={3}
                height={box.height - 12}
                rx={1.5}
              />
              <Lines lines={name} x={x + PADDING + 4} y={y + PADDING} />
              <Lines
                lines={facts}
                x={x + PADDING + 4}
                y={y + PADDING + name.length * LINE}
                className="faint"
              />
            </Mark>
          );
        })}
      </g>
    );
  });
  return { width, height: HEADING + tallest, content };
}
