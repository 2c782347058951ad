import type { Profile } from "../generated/graphql";

export const PROFILES: readonly { value: Profile; label: string; meaning: string }[] = [
  { value: "GENERAL", label: "General", meaning: "What any dataset needs to give a right result." },
  { value: "US_LCI", label: "US LCI", meaning: "Also the requirements for the US LCI Database." },
  {
    value: "COMMONS",
    label: "Federal LCA Commons",
    meaning: "Also its metadata tables and naming conventions.",
  },
  { value: "ISO_14048", label: "ISO 14048", meaning: "Also the fields that CPM asks for." },
  { value: "ECOINVENT", label: "ecoinvent", meaning: "Also its documentation and uncertainty." },
];
