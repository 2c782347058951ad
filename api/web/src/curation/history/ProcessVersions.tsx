import { useDemand } from "../../process/demand";
import { Versions } from "./Versions";

export default function ProcessVersions() {
  const { database, process } = useDemand();
  return <Versions database={database} kind="PROCESS" id={process} />;
}
