import type { FormFieldDefinitionFragment } from "../../generated/graphql";
import { asText, type JsonObject } from "./json";
import { parentPath, valueAt } from "./paths";

export type FieldDefinition = FormFieldDefinitionFragment;

// These groups are left out of labels, since their names tell a reader nothing.
const UNLABELLED_GROUPS = [
  "description",
  "modelling",
  "administration",
  "exchanges[].documentation",
];

const withoutIndexes = (path: string) => path.replace(/\[\d*\]/g, "[]").replace(/\[\]$/, "");

/** The server's description of a kind of record's fields. Paths may contain indexes. */
export class FormSchema {
  readonly largestAttachment: number;
  private readonly fields: readonly FieldDefinition[];
  private readonly byPath: Map<string, FieldDefinition>;
  private readonly byGroup: Map<string, FieldDefinition[]>;

  constructor(form: { fields: readonly FieldDefinition[]; largestAttachment: number }) {
    this.fields = form.fields;
    this.largestAttachment = form.largestAttachment;
    this.byPath = new Map(form.fields.map((field) => [field.path, field]));
    const editable = form.fields.filter((field) => !field.isKept);
    this.byGroup = Map.groupBy(editable, (field) => withoutIndexes(parentPath(field.path)));
  }

  at(path: string): FieldDefinition | undefined {
    return this.byPath.get(withoutIndexes(path));
  }

  /** The fields to ask for in a group. The record itself is the group "". */
  within(path: string): readonly FieldDefinition[] {
    return this.byGroup.get(withoutIndexes(path)) ?? [];
  }

  /** Whether the profile requires this field, or any field within it. */
  isRequired(path: string): boolean {
    const pattern = withoutIndexes(path);
    return this.fields.some(
      (field) => field.isNeeded && `${field.path}.`.startsWith(`${pattern}.`),
    );
  }

  /** Names a field for a reader, such as "Exchange 3 (diesel), unit". */
  label(path: string, record: JsonObject): string {
    const parts: string[] = [];
    for (let current = path; current; current = parentPath(current).replace(/^\.$/, "")) {
      const position = /\[(\d+)\]$/.exec(current)?.[1];
      const named = asText(
        valueAt(record, `${current}.flow.name`) ?? valueAt(record, `${current}.name`),
      );
      if (position) current = parentPath(current);
      const field = this.at(current);
      if (!field || (UNLABELLED_GROUPS.includes(field.path) && current !== path)) continue;
      const label = field.label.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
      const item = `${label.replace(/(?<![ie])s$|(?<=ge)s$/, "")} ${Number(position) + 1}`;
      parts.unshift(position ? item + (named && ` (${named})`) : label);
    }
    return (parts.join(", ") || "the whole record").replace(/^./, (first) => first.toUpperCase());
  }
}
