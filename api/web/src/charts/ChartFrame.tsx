// biome-ignore-all lint/suspicious/noArrayIndexKey: cells have no identity but their place

import { type ReactNode, useCallback, useId, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { downloadBlob, downloadCsv } from "../lib/download";
import { useUrlState } from "../lib/urlState";
import { Button, ErrorMessage, Figure, ScrollRegion } from "../ui";
import type { Caption, ChartTable, Drawing, LegendItem } from "./drawing";
import { applyLightTheme, rasterise, StandaloneChart, toStandaloneSvg } from "./imageExport";

const POSTER_WIDTH = 1100;

interface Props {
  caption: Caption;
  legend: readonly LegendItem[];
  /** How to read the chart. */
  note?: string;
  table: ChartTable;
  draw: (width: number) => Drawing;
  /** A table or list to show on the page. The drawing then serves the downloads only. */
  children?: ReactNode;
}

/** Wraps a chart with its title, legend, downloads and text alternative. */
export function ChartFrame({ caption, legend, note, table, draw, children }: Props) {
  const id = useId();
  const exportContainer = useRef<HTMLDivElement>(null);
  const [isExporting, setExporting] = useState(false);
  const [hasFailed, setFailed] = useState(false);
  const words = `${caption.title} ${caption.subject}`.toLowerCase().match(/[\p{L}\p{N}]+/gu);
  const name = [...(words ?? []).join("-")].slice(0, 70).join("").replace(/-$/, "");

  async function savePicture(format: "svg" | "png") {
    flushSync(() => setExporting(true));
    if (exportContainer.current) applyLightTheme(exportContainer.current);
    const poster = exportContainer.current?.querySelector("svg");
    const svg = poster ? toStandaloneSvg(poster) : "";
    setExporting(false);
    const blob =
      format === "png" ? await rasterise(svg) : new Blob([svg], { type: "image/svg+xml" });
    setFailed(!blob);
    if (blob) downloadBlob(`${name}.${format}`, blob);
  }
  const downloads = {
    SVG: () => savePicture("svg"),
    PNG: () => savePicture("png"),
    CSV: () => {
      const about = [caption.subject, caption.warnings.join(" ")];
      const rows = table.rows.map((row, index) => [...row, ...(index ? ["", ""] : about)]);
      downloadCsv(name, [...table.header, "About", "Warnings"], rows);
    },
  };

  return (
    <figure className="card stack chart" aria-labelledby={id}>
      <div className="chart-head">
        <div>
          <h2 id={id}>{caption.title}</h2>
          <p className="muted small">{caption.subject}</p>
        </div>
        <div className="chart-downloads">
          {Object.entries(downloads).map(([format, save]) => (
            <Button key={format} aria-label={`Download ${format}`} onClick={save}>
              <span aria-hidden="true">↓ </span>
              {format}
            </Button>
          ))}
        </div>
      </div>
      {hasFailed && (
        <ErrorMessage message="The browser could not make the PNG. Download the SVG." />
      )}
      {children ?? <Canvas caption={caption} draw={draw} />}
      <div className="stack tight small muted">
        <ul className="plain chart-legend">
          {legend.map(({ tone, label }) => (
            <li key={tone + label}>
              <Swatch tone={tone} />
              {label}
            </li>
          ))}
        </ul>
        {note && <p>{note}</p>}
        {!children && <TextAlternative title={caption.title} table={table} />}
      </div>
      <div ref={exportContainer} hidden>
        {isExporting && (
          <StandaloneChart
            drawing={draw(POSTER_WIDTH)}
            caption={caption}
            legend={legend}
            note={note}
          />
        )}
      </div>
    </figure>
  );
}

export function Swatch({ tone }: { tone: string }) {
  return (
    <svg className="drawing swatch" width={12} height={12} aria-hidden="true">
      <rect className={tone} width={12} height={12} rx={2} />
    </svg>
  );
}

function Canvas({ caption, draw }: Pick<Props, "caption" | "draw">) {
  const [availableWidth, ref] = useWidth();
  const [fit, setFit] = useUrlState("fit", "");
  const drawing = availableWidth ? draw(availableWidth) : null;
  const isWide = drawing && drawing.width > availableWidth + 1;
  const scale = isWide && fit ? availableWidth / drawing.width : 1;
  return (
    <div ref={ref} className="stack tight">
      {isWide && (
        <label className="small muted chart-fit">
          <input type="checkbox" checked={!!fit} onChange={() => setFit(fit ? "" : "yes")} />
          Shrink to fit, in place of scrolling sideways
        </label>
      )}
      {drawing && (
        <ScrollRegion label={`${caption.title}, as a drawing`}>
          <svg
            className="drawing"
            aria-label={`${caption.title}: ${caption.subject}`}
            width={drawing.width * scale}
            height={drawing.height * scale}
            viewBox={`0 0 ${drawing.width} ${drawing.height}`}
          >
            {drawing.content}
          </svg>
        </ScrollRegion>
      )}
    </div>
  );
}

/** A chart's text alternative: the same figures as its CSV. */
function TextAlternative({ title, table }: { title: string; table: ChartTable }) {
  const [isOpen, setOpen] = useState(false);
  const classes = table.header.map((_, column) =>
    table.rows.some((row) => typeof row[column] === "number") ? "number" : undefined,
  );
  return (
    <details className="chart-data" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Show as a table</summary>
      {isOpen && (
        <ScrollRegion label={`${title}, as a table`}>
          <table>
            <thead>
              <tr>
                {table.header.map((name, column) => (
                  <th key={column} scope="col" className={classes[column]}>
                    {name}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {table.rows.map((row, index) => (
                <tr key={index}>
                  {row.map((cell, column) => (
                    <td key={column} className={classes[column]}>
                      {typeof cell === "number" ? <Figure value={cell} /> : String(cell ?? "")}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </ScrollRegion>
      )}
    </details>
  );
}

/** Measures the element that gets the returned ref. The width is 0 until it is known. */
function useWidth() {
  const [width, setWidth] = useState(0);
  const ref = useCallback((element: HTMLElement | null) => {
    if (!element) return;
    setWidth(element.clientWidth);
    // In the next frame, since redrawing changes the height of what is observed.
    const observer = new ResizeObserver(() =>
      requestAnimationFrame(() => setWidth(element.clientWidth)),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [width, ref] as const;
}
