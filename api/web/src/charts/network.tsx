import type { ReactNode } from "react";
import { type Drawing, Mark, TextLines } from "./drawing";
import { type Point, ribbonPath } from "./sankey/ribbons";
import { sum, toneOf } from "./scale";
import { LINE_HEIGHT, textMeasurer, wrap } from "./text";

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

interface NetworkSide {
  heading: string;
  cards: readonly Card[];
  /** What to say if there are none. */
  none: string;
}

const PADDING = 9;
const GAP = 8;
const HEADING = 28;
const THICKEST = 22;
const NARROW = 640;
const GUTTER = 26;

function boxOf(card: Card, width: number, lines: number) {
  const wrapped = (text: string, most: number) =>
    wrap(text, width - 2 * PADDING - 4, most, textMeasurer());
  const name = wrapped(card.name, lines);
  const facts = card.facts.flatMap((fact) => wrapped(fact, 2));
  return {
    card,
    name,
    facts,
    width,
    height: (name.length + facts.length) * LINE_HEIGHT + 2 * PADDING - 2,
  };
}

type Box = ReturnType<typeof boxOf>;
const toneOfCard = (card: Card) => (card.isRest ? "rest" : toneOf(card.value));
const heightOf = (boxes: Box[]) => sum(boxes.map((box) => box.height + GAP));

function CardBox({ box, x, y, children }: Point & { box: Box; children?: ReactNode }) {
  const { card, name, facts, width, height } = box;
  const left = x + PADDING + 4;
  return (
    <Mark to={card.to} hint={card.hint}>
      {children}
      <rect className="box" x={x} y={y} width={width} height={height} rx={5} />
      <rect className={toneOfCard(card)} x={x + 4} y={y + 6} width={3} height={height - 12} />
      <TextLines lines={name} x={left} y={y + PADDING} />
      <TextLines
        lines={facts}
        x={left}
        y={y + PADDING + name.length * LINE_HEIGHT}
        className="faint"
      />
    </Mark>
  );
}

/** Draws a product with consumers on the left and suppliers on the right, as a Sankey does. */
export function drawNetwork(
  consumers: NetworkSide,
  centre: Card,
  suppliers: NetworkSide,
  width: number,
): Drawing {
  const isNarrow = width < NARROW;
  const cardWidth = isNarrow ? (width - GUTTER) / 2 : Math.min(320, width * 0.27);
  const middle = boxOf(centre, isNarrow ? width - 2 : cardWidth, 5);
  const sides = [consumers, suppliers].map((side) => ({
    ...side,
    boxes: side.cards.map((card) => boxOf(card, cardWidth, 3)),
  }));
  const tallest = Math.max(middle.height, ...sides.map(({ boxes }) => heightOf(boxes)));
  const start = isNarrow ? middle.height + 2 * GAP : 0;
  const first = start + HEADING + (isNarrow ? LINE_HEIGHT : 0);
  // Near the top of a long list, so that it is seen without scrolling.
  const axis = first + Math.min(tallest / 2, 240);

  const columns = sides.map(({ heading, none, boxes }, side) => {
    const isRight = side === 1;
    const x = isRight ? width - cardWidth - 1 : 1;
    const [edge, towards] = isRight ? [x, 1] : [x + cardWidth, -1];
    const top = isNarrow ? first : Math.max(first, axis - heightOf(boxes) / 2);
    const wrapped = (text: string) => wrap(text, cardWidth, 2, textMeasurer(12, 600));
    const hub = { x: (width + towards * (isNarrow ? GAP : cardWidth)) / 2, y: axis };
    return (
      <g key={x} className={isRight ? "suppliers" : "consumers"}>
        <TextLines lines={wrapped(heading)} x={x} y={start + 2} className="strong" />
        {!boxes.length && <TextLines lines={wrapped(none)} x={x} y={first} className="faint" />}
        {boxes.map((box, index) => {
          const y = top + heightOf(boxes.slice(0, index));
          const end = { x: edge, y: y + box.height / 2 };
          const thickness = Math.max(1.2, Math.min(1, Math.abs(box.card.share)) * THICKEST);
          const tone = toneOfCard(box.card);
          return (
            <CardBox key={box.card.id} box={box} x={x} y={y}>
              {isNarrow ? (
                <path
                  className={`strand ${tone}`}
                  d={`M${hub.x},${middle.height}V${end.y}H${edge}`}
                />
              ) : (
                <path className={`ribbon ${tone}`} d={ribbonPath([end, hub], thickness)} />
              )}
            </CardBox>
          );
        })}
      </g>
    );
  });
  const content = (
    <>
      {columns}
      <g className="centre">
        <CardBox
          box={middle}
          x={(width - middle.width) / 2}
          y={isNarrow ? 1 : axis - middle.height / 2}
        />
      </g>
    </>
  );
  return { width, height: first + tallest + 1, content };
}
