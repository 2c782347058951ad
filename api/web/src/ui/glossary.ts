/** What `Help` says about each term. */
export const glossary = {
  allocation:
    "How a process with several products shares its burden among them. By default each process uses its own method. Where it has no factors, the shares are guessed, and the result says how much rests on that. In openLCA's data each product then carries the whole burden.",
  "ambiguous link":
    "Several providers were equally good, and one was picked. Another choice could change the result.",
  background:
    "Another database whose processes supply the inputs that this one does not make itself.",
  credit: "A negative burden, earned by a product that is avoided elsewhere.",
  "cut-off":
    "A product or waste that no usable process supplies or treats. Its burden is missing from the result.",
  "cut-off rule":
    "Ranks inputs by mass, energy or impact, and keeps the largest until together they pass a threshold. A study may leave the others out (ISO/TR 14049, 5.6).",
  "declared results":
    "Results that the dataset states, as an environmental product declaration (EPD) does. Cradlegraph does not calculate with them.",
  direct: "What a process's own emissions and resources cause, without its suppliers'.",
  guess:
    "A choice that the data left open, such as one of several providers or a product's share. The range is where the score lies under the other reasonable choices.",
  inventory:
    "Every resource and emission of the whole supply chain, summed. A negative amount is a net credit.",
  loop: "A process that draws on itself, directly or through others, as power stations and coal mines do. The results count every round.",
  measure:
    "What the supply chain is valued by: an impact category, or the amount of one elementary flow.",
  "no effect": "The change misses the supply chain of this demand, or another change overrides it.",
  pin: "A provider that was chosen by hand. It is stored, beats every other rule and outlasts imports. To try one without storing it, use Swap.",
  provider: "The process that supplies an input, or treats a waste.",
  remainder:
    "The sum of what is too small to be shown by itself. It is part of the total, unlike a cut-off.",
  scenario:
    "A set of changes that hold for a calculation: other providers, amounts, parameters, allocation or recycling. The stored data stays as it is.",
  score: "The inventory, weighted by an impact category's characterisation factors and summed.",
  uncertainty:
    "The spread that the dataset gives for the amount. GSD² is the factor within which 95% of a lognormal amount lies, either side of its median.",
  uncharacterised:
    "An elementary flow for which the impact method has no factor. It is in the inventory and adds nothing to the scores.",
  "functional unit":
    "The service that a product system delivers, quantified. Its results are for one of these, so that systems with the same function can be compared.",
  "life-cycle cost":
    "What is paid for the demand, following each route upstream to the first price. Currencies are not converted, and nothing is discounted.",
  member: "A process that a product system, a roll-up or an average contains.",
  average:
    "Like processes combined into one, with statistics for each flow. Its results follow its members, unless it is frozen.",
  pedigree:
    "Scores for aspects of a figure's quality, such as its reliability and its age, where 1 is best. Each system has its own aspects, so systems are never mixed.",
  "quality level":
    "The scope of decision that data is fit for, from 1 (screening) to 3 (public policy), by the matrix of the US LCI data quality plan.",
  "product system":
    "A stored study: a functional unit, the products that fulfil it, and its own members, links, stages and choices.",
  "reference flow": "The amount of a product that it takes to fulfil the functional unit.",
  "roll-up":
    "A supply chain summed up into one stored process. Its results follow that chain, unless it is frozen.",
  stage:
    "A part of the life cycle, such as manufacture or use. A burden counts in the stage of the nearest member downstream of it that has one.",
  weighting:
    "Normalising divides each score by a reference, such as one person's year. Weighting multiplies that by the category's importance, which is a value judgement.",
  "Monte Carlo":
    "The calculation repeated many times, each with every uncertain figure drawn from its distribution.",
  "static result": "The result from the stored amounts, with nothing sampled.",
  "95% range": "From the 2.5% point to the 97.5% point: 19 samples in 20 lie within it.",
  "spread from a pedigree":
    "An amount with data quality scores and no distribution gets the lognormal spread that the scores stand for.",
  "assumed spread":
    "An exchange with no distribution and no pedigree is taken as lognormal, with a relative standard deviation of 1. That is wide: in some samples a loop may use more than it makes.",
  "preserved mean":
    "A lognormal's stored amount is its median, and its mean is higher. This scales each distribution so that its mean is the stored amount.",
  "shared samples":
    "What the demands have in common has the same draw in each, so only what differs between them decides which is lower.",
  elasticity:
    "The percentage by which the result moves when one figure moves by 1%, with all others fixed.",
  "share of the variance":
    "How much of the result's uncertainty comes from one figure, to first order. It is large where a figure is both weighty and uncertain.",
} as const;

export type Term = keyof typeof glossary;
