import { ChainQuality } from "./ChainQuality";
import { Grades } from "./Grades";

export default function QualityView() {
  return (
    <>
      <Grades />
      <ChainQuality />
    </>
  );
}
