import { counted } from "../../ui/numbers";
import { flowOf } from "./rows";
import { AMOUNT, amountText } from "./typed";
import { isFields, isUnstated, listOf, namesIn, textOf, type Value, withValues } from "./values";

const HEADLINE = ["flow", "amount", "unit", "conversion", "documentation.formula", "direction"];

/** Any part of a record, for someone who must choose between two. */
export function valueInWords(value: Value): string {
  if (isUnstated(value)) return "nothing";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map(valueInWords).join("; ");
  if (!isFields(value)) return textOf(value);
  if (value.media_type && value.content) return `${value.name} (${sizeOf(textOf(value.content))})`;
  if (value.flow) {
    const rest = withValues(value, Object.fromEntries(HEADLINE.map((path) => [path, undefined])));
    const amount = `${amountText(value, AMOUNT)} ${textOf(value.unit)}`.trim() || "no amount";
    return `${amount} of ${textOf(flowOf(value).name)}, ${value.direction} (${valueInWords(rest)})`;
  }
  return namesIn(value)
    .filter((name) => !isUnstated(value[name]))
    .map((name) =>
      name === "exchanges"
        ? `for ${counted(listOf(value[name]).length, "exchange")}`
        : `${name.replaceAll("_", " ")}: ${valueInWords(value[name])}`,
    )
    .join(", ");
}

export function sizeOf(base64: string): string {
  const bytes = base64.replace(/=+$/, "").length * 0.75;
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
