import { geoArea, geoCentroid, geoEqualEarth, geoPath } from "d3-geo";
import type { MultiPolygon, Polygon } from "geojson";
import { merge, mesh } from "topojson-client";
import type * as Topo from "topojson-specification";
import world from "world-atlas/countries-110m.json";

const ANTARCTICA = "010";
const RUSSIA = "643";

const topology = world as unknown as Topo.Topology<{ countries: Topo.GeometryCollection }>;
const countries = topology.objects.countries.geometries.filter(
  (country) => country.id !== ANTARCTICA,
) as (Topo.Polygon | Topo.MultiPolygon)[];
const land = merge(topology, countries);
const borders = mesh(topology, topology.objects.countries, (one, other) => one !== other);

const among = (codes: readonly string[]) =>
  countries.filter(({ id }) => codes.includes(String(id)));

/** Whether the atlas has any of these ISO 3166 numeric codes. It lacks the smallest countries. */
export const isOnMap = (codes: readonly string[]) => among(codes).length > 0;

/** Picks the largest polygon, since islands would pull France's centre into the sea. */
function mainland({ coordinates }: MultiPolygon): Polygon {
  return coordinates
    .map((rings): Polygon => ({ type: "Polygon", coordinates: rings }))
    .reduce((one, other) => (geoArea(other) > geoArea(one) ? other : one));
}

export function atlas(width: number) {
  const projection = geoEqualEarth().rotate([-11, 0]).fitWidth(width, land);
  const path = geoPath(projection).digits(1);
  return {
    height: path.bounds(land)[1][1],
    land: path(land) ?? "",
    borders: path(borders) ?? "",
    locate(codes: readonly string[]) {
      // With Russia, the middle of Europe would lie in Siberia.
      const others = among(codes.filter((code) => code !== RUSSIA));
      const core = mainland(merge(topology, others.length ? others : among(codes)));
      const [x, y] = projection(geoCentroid(core)) ?? [0, 0];
      return { x, y, outline: path(merge(topology, among(codes))) ?? "" };
    },
  };
}
