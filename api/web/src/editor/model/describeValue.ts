import { counted } from "../../lib/format";
import { AMOUNT, amountText } from "./amounts";
import { asList, asText, fieldNames, isEmpty, isObject, type JsonValue } from "./json";
import { withValues } from "./paths";
import { flowOf } from "./rows";

const HEADLINE = ["flow", "amount", "unit", "conversion", "documentation.formula", "direction"];

/** Puts any part of a record into words, for the merge dialog. */
export function describeValue(value: JsonValue): string {
  if (isEmpty(value)) return "nothing";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map(describeValue).join("; ");
  if (!isObject(value)) return asText(value);
  if (value.media_type && value.content)
    return `${value.name} (${formatFileSize(asText(value.content))})`;
  if (value.flow) {
    const rest = withValues(value, Object.fromEntries(HEADLINE.map((path) => [path, undefined])));
    const amount = `${amountText(value, AMOUNT)} ${asText(value.unit)}`.trim() || "no amount";
    return `${amount} of ${asText(flowOf(value).name)}, ${value.direction} (${describeValue(rest)})`;
  }
  return fieldNames(value)
    .filter((name) => !isEmpty(value[name]))
    .map((name) =>
      name === "exchanges"
        ? `for ${counted(asList(value[name]).length, "exchange")}`
        : `${name.replaceAll("_", " ")}: ${describeValue(value[name])}`,
    )
    .join(", ");
}

export function formatFileSize(base64: string): string {
  const bytes = base64.replace(/=+$/, "").length * 0.75;
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
