import { sum } from "../../charts/scale";
import { formatShare } from "../../ui/numbers";

interface Band {
  name: string;
  share: number;
  tone: string;
}

export function Bands({ parts, isKeyed }: { parts: readonly Band[]; isKeyed?: boolean }) {
  const said = ({ name, share }: Band) => `${name}: ${formatShare(share)}`;
  const shown = parts.filter(({ share }) => share > 0);
  const before = (at: number) => sum(shown.slice(0, at).map(({ share }) => share));
  return (
    <>
      <svg className="bands" role="img" aria-label={shown.map(said).join(", ")}>
        {shown.map((part, at) => (
          <rect
            key={part.name}
            data-tone={part.tone}
            x={`${100 * before(at)}%`}
            width={`${100 * part.share}%`}
            height="100%"
          >
            <title>{said(part)}</title>
          </rect>
        ))}
      </svg>
      {isKeyed && (
        <p className="keys muted small" aria-hidden="true">
          {parts.map((part) => (
            <span key={part.name} data-tone={part.tone}>
              {said(part)}
            </span>
          ))}
        </p>
      )}
    </>
  );
}
