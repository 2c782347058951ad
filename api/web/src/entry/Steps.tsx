import { useRef } from "react";
import { centred } from "../ui/centred";
import { FlowsStep } from "./box/FlowsStep";
import { useEdited } from "./context";
import { FieldSet } from "./fields/Field";
import { Merges } from "./fields/Merges";
import { Tally } from "./fields/Notes";
import { type Step, stepWith } from "./model/steps";
import type { Checked } from "./usePreview";

interface Props {
  steps: readonly Step[];
  step: Step;
  checked: Checked;
  merges: readonly string[];
  onMerges: (names: string[]) => void;
  onStep: (id: string) => void;
}

export function Steps({ steps, step, checked, merges, onMerges, onStep }: Props) {
  const { kind, notes } = useEdited();
  const bar = useRef<HTMLElement>(null);
  const next = steps[steps.indexOf(step) + 1];
  const byStep = Map.groupBy(notes, ({ field }) => stepWith(steps, field));
  return (
    <>
      {steps.length > 1 && (
        <nav ref={bar} className="tabs" aria-label="Steps">
          {steps.map((own, at) => (
            <button
              key={own.id}
              ref={own === step ? centred : undefined}
              type="button"
              aria-pressed={own === step}
              onClick={() => onStep(own.id)}
            >
              <span className="step-number" aria-hidden="true">
                {at + 1}
              </span>
              {own.title} <Tally notes={byStep.get(own) ?? []} />
            </button>
          ))}
        </nav>
      )}
      <p className="muted guide">{step.guide}</p>
      {step.id === "flows" ? (
        <FlowsStep checked={checked} />
      ) : (
        <section key={step.id} className="card stack" aria-label={step.title}>
          <FieldSet paths={step.paths} />
        </section>
      )}
      {kind === "TECHNOLOGY" && <Merges names={merges} onChange={onMerges} />}
      {next && (
        <button
          type="button"
          className="next"
          onClick={() => {
            onStep(next.id);
            bar.current?.querySelectorAll("button")[steps.indexOf(next)]?.focus();
          }}
        >
          Next: {next.title.toLowerCase()}
        </button>
      )}
    </>
  );
}
