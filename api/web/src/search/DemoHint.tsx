import { Link } from "react-router";
import { comparePath, processPath } from "../routes/paths";

const CAN = "drink in an aluminium can";
const BOTTLES = ["a PET bottle", "a one-way glass bottle", "a returnable glass bottle"];
const DRINKS = [CAN, ...BOTTLES.map((bottle) => `drink in ${bottle}`)];

export function DemoHint() {
  return (
    <p className="muted small">
      New here? <Link to={processPath("demo", CAN, "sankey")}>Follow a canned drink upstream</Link>,
      or{" "}
      <Link to={comparePath(DRINKS.map((process) => ({ database: "demo", process })))}>
        compare four containers
      </Link>
      .
    </p>
  );
}
