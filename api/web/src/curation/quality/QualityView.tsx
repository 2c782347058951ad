import { ChainQuality } from "./ChainQuality";
import { Grades } from "./Grades";
import "./quality.css";

export default function QualityView() {
  return (
    <>
      <Grades />
      <ChainQuality />
    </>
  );
}
