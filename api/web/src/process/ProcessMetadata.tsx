import { Link } from "react-router";
import type { ProcessMetadataFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { formatLabel, formatYears, inWords } from "../lib/format";
import { regionPath, searchPath, technologyPath } from "../routes/paths";
import { describeFunctionalUnit, isSystem } from "../systems/processSummary";
import { ReportLinks } from "../systems/SystemActions";
import { Help } from "../ui";

graphql(`
  fragment ProcessMetadata on Process {
    database key name location type format
    place { code name }
    description {
      time { start end }
      quantitativeReference { type name amount unit }
    }
    technologies { name }
    sectors { key name }
  }
`);

export function ProcessMetadata(props: { process: ProcessMetadataFragment; hasNumbers: boolean }) {
  const { process, hasNumbers } = props;
  const { database, place, location } = process;
  const { start, end } = process.description.time;
  return (
    <>
      {place ? (
        <Link to={regionPath(database, place.code)}>
          {place.name === location ? location : `${place.name} (${location})`}
        </Link>
      ) : (
        location && <span>{location}</span>
      )}
      {(start || end) && <span>{formatYears({ start, end })}</span>}
      {isSystem(process) ? (
        <span>
          <Help term="functional unit">Functional unit</Help>: {describeFunctionalUnit(process)}
        </span>
      ) : (
        <span>{inWords(process.type)} process</span>
      )}
      <span>{formatLabel(process.format)}</span>
      {isSystem(process) && hasNumbers && <ReportLinks />}
      {process.sectors.slice(0, 1).map(({ key, name }) => (
        <Link key={key} to={searchPath(database, { sector: key })} title="Sector">
          {name}
        </Link>
      ))}
      {process.technologies.map(({ name }) => (
        <Link key={name} to={technologyPath(database, name)} title="Technology">
          {name}
        </Link>
      ))}
    </>
  );
}
