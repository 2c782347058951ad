import { sum } from "../../charts/scale";
import { formatShare } from "../../lib/format";

interface Band {
  name: string;
  share: number;
  tone: string;
}

export function Bands({ parts, hasLegend }: { parts: readonly Band[]; hasLegend?: boolean }) {
  const label = ({ name, share }: Band) => `${name}: ${formatShare(share)}`;
  const shown = parts.filter(({ share }) => share > 0);
  const before = (index: number) => sum(shown.slice(0, index).map(({ share }) => share));
  return (
    <>
      <svg className="bands" role="img" aria-label={shown.map(label).join(", ")}>
        {shown.map((part, index) => (
          <rect
            key={part.name}
            data-tone={part.tone}
            x={`${100 * before(index)}%`}
            width={`${100 * part.share}%`}
            height="100%"
          >
            <title>{label(part)}</title>
          </rect>
        ))}
      </svg>
      {hasLegend && (
        <p className="keys muted small" aria-hidden="true">
          {parts.map((part) => (
            <span key={part.name} data-tone={part.tone}>
              {label(part)}
            </span>
          ))}
        </p>
      )}
    </>
  );
}

export const levelName = (level: number) => (level ? `Level ${level}` : "No level");

export function LevelBadge({ level }: { level: number }) {
  return <span className={`badge level ${level ? "accent" : "warning"}`}>{levelName(level)}</span>;
}
