/** What `Help` says about each term. */
export const glossary = {
  allocation:
    "How a process with several products shares its burden among them. By default each process uses its own method. Where it has no factors, each product carries the whole burden, and the result says so.",
  "ambiguous link":
    "Several providers were equally good, and one was picked. Another choice could change the result.",
  background:
    "Another database whose processes supply the inputs that this one does not make itself.",
  credit: "A negative burden, earned by a product that is avoided elsewhere.",
  "cut-off":
    "A product or waste that no usable process supplies or treats. Its burden is missing from the result.",
  "declared results":
    "Results that the dataset states, as an environmental product declaration (EPD) does. Cradlegraph does not calculate with them.",
  direct: "What a process's own emissions and resources cause, without its suppliers'.",
  "elementary flow": "Something taken from nature or released to it: a resource or an emission.",
  inventory:
    "Every resource and emission of the whole supply chain, summed. A negative amount is a net credit.",
  loop: "A process that draws on itself, directly or through others, as power stations and coal mines do. The results count every round.",
  measure:
    "What the supply chain is valued by: an impact category, or the amount of one elementary flow.",
  provider: "The process that supplies an input, or treats a waste.",
  remainder:
    "The sum of what is too small to be shown by itself. It is part of the total, unlike a cut-off.",
  score: "The inventory, weighted by an impact category's characterisation factors and summed.",
  uncertainty:
    "The spread that the dataset gives for the amount. GSD² is the factor within which 95% of a lognormal amount lies, either side of its median.",
  uncharacterised:
    "An elementary flow for which the impact method has no factor. It is in the inventory and adds nothing to the scores.",
} as const;

export type Term = keyof typeof glossary;
