import { formatShare } from "../../lib/format";
import { type Drawing, Mark } from "../drawing";
import { toneOf } from "../scale";
import { textMeasurer } from "../text";
import { atlas } from "./atlas";
import { type Box, placeLabels } from "./labels";

interface Place {
  code: string;
  countries: readonly string[];
  value: number;
  share: number;
  hint: string;
}

const BESIDE = 900;
const LIST = 380;
const GUTTER = 28;

/**
 * Draws a circle for each place, by falling size. Shading alone would hide Europe's burden under
 * Germany's, or share it out among countries that the data does not name.
 */
function drawPlaces(places: readonly Place[], width: number): Drawing {
  const map = atlas(width);
  const measure = textMeasurer(11, 600);
  const largest = Math.max(...places.map((place) => Math.abs(place.value)));
  const circles = places.map((place) => {
    const radius = Math.max(2, Math.sqrt(Math.abs(place.value) / largest) * width * 0.04);
    return { ...map.locate(place.countries), place, radius, width: 2 * radius, height: 2 * radius };
  });
  // Labels keep clear of the circles, so that leader lines show which belongs to which.
  const obstacles = circles.map(({ x, y, width }) => ({
    x,
    y,
    width: width + 16,
    height: width + 16,
  }));
  const wanted = circles
    .filter(({ place }, rank) => rank < width / 80 && Math.abs(place.share) >= 0.01)
    .map((circle) => {
      const text = `${circle.place.code} ${formatShare(circle.place.share)}`;
      return { circle, text, x: circle.x, y: circle.y, width: measure(text) + 8, height: 17 };
    });
  const labels = placeLabels(wanted.reverse(), obstacles, { width, height: map.height });
  const top = Math.max(0, ...circles.map(({ y, radius }) => radius + 1 - y));
  const content = (
    <g transform={`translate(0,${top})`}>
      <path className="land" d={map.land} />
      {circles.map(({ place, outline }) => (
        <path key={place.code} className={`area ${toneOf(place.value)}`} d={outline} />
      ))}
      <path className="borders" d={map.borders} />
      {circles.map(({ place, x, y, radius }) => (
        <Mark key={place.code} hint={place.hint}>
          <circle className={`bubble ${toneOf(place.value)}`} cx={x} cy={y} r={radius} />
        </Mark>
      ))}
      {labels.map((label) => (
        <g key={label.text}>
          <line className="leader" {...leader(label, label.circle)} />
          <circle cx={label.circle.x} cy={label.circle.y} r={1.3} />
        </g>
      ))}
      {labels.map(({ text, x, y }) => (
        <text key={text} className="place" x={x} y={y + 4}>
          {text}
        </text>
      ))}
    </g>
  );
  return { width, height: top + map.height, content };
}

/** The ends of the line from a label's edge to its circle's centre. */
function leader(label: Box, circle: Box) {
  const dx = circle.x - label.x;
  const dy = circle.y - label.y;
  const start = Math.min(label.width / Math.abs(dx), label.height / Math.abs(dy)) / 2.2;
  return { x1: label.x + start * dx, y1: label.y + start * dy, x2: circle.x, y2: circle.y };
}

/** Draws the map with a list beside it or, at narrow widths, below it. */
export function drawMap(
  places: readonly Place[],
  drawList: (width: number) => Drawing,
  width: number,
): Drawing {
  const isBeside = width >= BESIDE;
  const map = drawPlaces(places, isBeside ? width - LIST - GUTTER : width);
  const list = drawList(isBeside ? LIST : width);
  const [x, y] = isBeside ? [map.width + GUTTER, 0] : [0, map.height + GUTTER / 2];
  const content = (
    <>
      {map.content}
      <g transform={`translate(${x},${y})`}>{list.content}</g>
    </>
  );
  return { width, height: Math.max(map.height, y + list.height), content };
}
