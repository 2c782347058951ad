import { Figure } from "../../ui/Figure";
import { LinkButton } from "../../ui/form";
import { flowOf, formulaOf } from "../model/rows";
import { asText, type JsonObject } from "../model/values";

interface Props {
  /** As the server made it. */
  row: JsonObject;
  /** Whether its unit converts. */
  converts: boolean;
  onConvert?: (factor: number, unit: string) => void;
}

/** The formula's value, and the amount in the unit that it is calculated in. */
export function ComputedAmount({ row, converts, onConvert }: Props) {
  const { amount, unit, conversion } = row;
  const reference = asText(flowOf(row).reference_unit);
  if (typeof amount !== "number") return null;
  const isConverted = converts && unit !== reference;
  if (!isConverted && !formulaOf(row)) return null;
  return (
    <>
      <output aria-label="Value" aria-live="off">
        {formulaOf(row) && "= "}
        <Figure value={amount} unit={asText(unit)} />
        {isConverted && " = "}
        {isConverted && <Figure value={amount * Number(conversion)} unit={reference} />}
      </output>
      {isConverted && onConvert && (
        <LinkButton onClick={() => onConvert(Number(conversion), reference)}>
          Convert to {reference}
        </LinkButton>
      )}
    </>
  );
}
