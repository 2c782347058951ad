import { useRef } from "react";
import { scrollTabIntoView } from "../lib/scrollTabIntoView";
import { Button } from "../ui";
import { useEditor } from "./context";
import { FlowsStep } from "./exchanges/FlowsStep";
import { FieldSet } from "./fields/Field";
import { SeverityCounts } from "./fields/Notes";
import { TechnologyMerges } from "./fields/TechnologyMerges";
import { type Step, stepOfField } from "./model/steps";
import type { PreviewState } from "./state/usePreview";

interface Props {
  steps: readonly Step[];
  step: Step;
  previewState: PreviewState;
  merges: readonly string[];
  onMerges: (names: string[]) => void;
  onStep: (id: string) => void;
}

export function StepTabs({ steps, step, previewState, merges, onMerges, onStep }: Props) {
  const { kind, notes } = useEditor();
  const bar = useRef<HTMLElement>(null);
  const next = steps[steps.indexOf(step) + 1];
  const byStep = Map.groupBy(notes, ({ field }) => stepOfField(steps, field));
  return (
    <>
      {steps.length > 1 && (
        <nav ref={bar} className="tabs" aria-label="Steps">
          {steps.map((option, index) => (
            <Button
              key={option.id}
              ref={option === step ? scrollTabIntoView : undefined}
              aria-pressed={option === step}
              onClick={() => onStep(option.id)}
            >
              <span className="step-number" aria-hidden="true">
                {index + 1}
              </span>
              {option.title} <SeverityCounts notes={byStep.get(option) ?? []} />
            </Button>
          ))}
        </nav>
      )}
      <p className="muted guide">{step.guide}</p>
      {step.id === "flows" ? (
        <FlowsStep previewState={previewState} />
      ) : (
        <section key={step.id} className="card stack" aria-label={step.title}>
          <FieldSet paths={step.paths} />
        </section>
      )}
      {kind === "TECHNOLOGY" && <TechnologyMerges names={merges} onChange={onMerges} />}
      {next && (
        <Button
          className="next"
          onClick={() => {
            onStep(next.id);
            bar.current?.querySelectorAll("button")[steps.indexOf(next)]?.focus();
          }}
        >
          Next: {next.title.toLowerCase()}
        </Button>
      )}
    </>
  );
}
