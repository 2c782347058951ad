import type { ReactNode } from "react";
import { useDebouncedInput } from "../lib/debounce";
import { formatCount } from "../lib/format";
import { useUrlChange, useUrlState } from "../lib/urlState";
import type { Term } from "../ui";
import { Help, InlineSelect } from "../ui";
import { DEFAULT_SAMPLES, useFlag } from "./sampling";

interface FlagProps {
  /** Its parameter in the URL. */
  name: string;
  label: string;
  defaultOn?: boolean;
  term?: Term;
}

export function Flag({ name, label, defaultOn = false, term }: FlagProps) {
  const isOn = useFlag(name, defaultOn);
  const change = useUrlChange();
  const opposite = defaultOn ? "no" : "yes";
  const toggle = () => change({ [name]: isOn === defaultOn ? opposite : null });
  return (
    <span className="flag">
      <label>
        <input type="checkbox" checked={isOn} onChange={toggle} /> {label}
      </label>
      {term && (
        <Help term={term}>
          <span aria-hidden="true">?</span>
          <span className="visually-hidden">About: {term}</span>
        </Help>
      )}
    </span>
  );
}

export function DistributionFlags() {
  return (
    <>
      <Flag
        name="pedigree"
        defaultOn
        label="Spreads from pedigrees"
        term="spread from a pedigree"
      />
      <Flag name="assume" label="Assume missing spreads" term="assumed spread" />
    </>
  );
}

const isSeed = (text: string) => /^\d{1,9}$/.test(text);

export function SamplingSettings({ children }: { children?: ReactNode }) {
  const [samples, setSamples] = useUrlState("samples", DEFAULT_SAMPLES);
  const [seed, setSeed] = useUrlState("seed", 0);
  const [typed, setTyped] = useDebouncedInput(
    String(seed),
    (text) => isSeed(text) && setSeed(Number(text)),
    400,
  );
  return (
    <fieldset className="toolbar settings" aria-label="Sampling">
      <InlineSelect
        label="Samples"
        value={samples}
        options={[100, DEFAULT_SAMPLES, 10_000, 100_000]}
        name={formatCount}
        onChange={setSamples}
      />
      <label className="choice" title="A whole number. The same seed gives the same figures.">
        <span>Seed</span>
        <input
          size={6}
          inputMode="numeric"
          aria-invalid={!isSeed(typed)}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      </label>
      <DistributionFlags />
      <Flag name="preserve" label="Preserve the mean" term="preserved mean" />
      {children}
    </fieldset>
  );
}
