import { formatShare } from "../../ui";
import { type Drawing, Mark } from "../drawing";
import { toneOf } from "../scale";
import { ruler } from "../text";
import { atlas } from "./atlas";
import { separate } from "./bubbles";

export interface Place {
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
 * A circle for each place, by falling size. Shading alone would hide Europe's burden under
 * Germany's, or share it out among countries that the data does not name.
 */
function drawPlaces(places: readonly Place[], width: number): Drawing {
  const map = atlas(width);
  const measure = ruler(11, 600);
  const largest = Math.max(...places.map((place) => Math.abs(place.value)));
  const marks = places.map((place, rank) => {
    const size = Math.max(2, Math.sqrt(Math.abs(place.value) / largest) * width * 0.04);
    const isNamed = rank < width / 90 && Math.abs(place.share) >= 0.01;
    const label = isNamed ? `${place.code} ${formatShare(place.share)}` : "";
    const isInside = measure(label) < 2 * size - 4;
    const radius = (isInside ? size : Math.max(size + 14, measure(label) / 2 + 2)) + 1;
    const home = map.locate(place.countries);
    return { place, size, label, isInside, radius, home, x: home.x, y: home.y };
  });
  // A country keeps its spot, and the region that it lies in makes way.
  const placed = separate(
    marks.sort((a, b) => a.place.countries.length - b.place.countries.length),
  );
  const top = Math.max(0, ...placed.map(({ y, radius }) => radius - y));
  const content = (
    <g transform={`translate(0,${top})`}>
      <path className="land" d={map.land} />
      {placed.map(({ place, home }) => (
        <path key={place.code} className={`area ${toneOf(place.value)}`} d={home.outline} />
      ))}
      <path className="borders" d={map.borders} />
      {placed.map(({ place, home, x, y, size, label, isInside }) => (
        <Mark key={place.code} hint={place.hint}>
          {Math.hypot(x - home.x, y - home.y) > size && (
            <line className="leader" x1={home.x} y1={home.y} x2={x} y2={y} />
          )}
          <circle className={`bubble ${toneOf(place.value)}`} cx={x} cy={y} r={size} />
          {label && (
            <text className="place" x={x} y={isInside ? y + 4 : y - size - 3}>
              {label}
            </text>
          )}
        </Mark>
      ))}
    </g>
  );
  return { width, height: top + map.height, content };
}

/** The map with a list beside it or, in a narrow room, below it. */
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
