import type { AskedFieldFragment } from "../../generated/graphql";
import { type Fields, parentOf, textOf, valueAt } from "./values";

export type FormField = AskedFieldFragment;

// They only group fields, and tell a reader nothing.
const UNSAID = ["description", "modelling", "administration", "exchanges[].documentation"];

const general = (path: string) => path.replace(/\[\d*\]/g, "[]").replace(/\[\]$/, "");

/** The server's description of a kind of record. Paths may have positions in them. */
export class Form {
  readonly largestAttachment: number;
  private readonly fields: readonly FormField[];
  private readonly byPath: Map<string, FormField>;
  private readonly byGroup: Map<string, FormField[]>;

  constructor(form: { fields: readonly FormField[]; largestAttachment: number }) {
    this.fields = form.fields;
    this.largestAttachment = form.largestAttachment;
    this.byPath = new Map(form.fields.map((field) => [field.path, field]));
    const asked = form.fields.filter((field) => !field.isKept);
    this.byGroup = Map.groupBy(asked, (field) => general(parentOf(field.path)));
  }

  at(path: string): FormField | undefined {
    return this.byPath.get(general(path));
  }

  /** The fields to ask for in a group. The record itself is the group "". */
  within(path: string): readonly FormField[] {
    return this.byGroup.get(general(path)) ?? [];
  }

  /** Whether the profile demands it, or something in it. */
  needs(path: string): boolean {
    const own = general(path);
    return this.fields.some((field) => field.isNeeded && `${field.path}.`.startsWith(`${own}.`));
  }

  /** Such as "Exchange 3 (diesel), unit". */
  label(path: string, record: Fields): string {
    const parts: string[] = [];
    for (let own = path; own; own = parentOf(own).replace(/^\.$/, "")) {
      const position = /\[(\d+)\]$/.exec(own)?.[1];
      const named = textOf(valueAt(record, `${own}.flow.name`) ?? valueAt(record, `${own}.name`));
      if (position) own = parentOf(own);
      const field = this.at(own);
      if (!field || (UNSAID.includes(field.path) && own !== path)) continue;
      const label = field.label.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
      const item = `${label.replace(/(?<![ie])s$|(?<=ge)s$/, "")} ${Number(position) + 1}`;
      parts.unshift(position ? item + (named && ` (${named})`) : label);
    }
    return (parts.join(", ") || "the whole record").replace(/^./, (first) => first.toUpperCase());
  }
}
