import { useEffect, useRef, useState } from "react";
import { Button } from "../ui";

/** Takes a file to import. It accepts a drop anywhere, since a near miss would open the file. */
export function DropZone({ onFile }: { onFile: (file: File) => void }) {
  const input = useRef<HTMLInputElement>(null);
  const [over, setOver] = useState(false);
  const [refused, setRefused] = useState(false);

  useEffect(() => {
    const controller = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop", handle: (files: DataTransfer) => void) => {
      const listen = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        handle(event.dataTransfer);
      };
      window.addEventListener(type, listen, { signal: controller.signal });
    };
    on("dragover", () => setOver(true));
    on("dragleave", () => setOver(false));
    on("drop", ({ files, items }) => {
      const file = files.length === 1 && !items[0]?.webkitGetAsEntry()?.isDirectory && files[0];
      setOver(false);
      setRefused(!file);
      if (file) onFile(file);
    });
    return () => controller.abort();
  }, [onFile]);

  return (
    <div className="drop-zone" data-over={over}>
      <Button onClick={() => input.current?.click()}>Import a file…</Button>
      {refused ? (
        <p className="badge error" role="alert">
          Drop one file at a time. Zip a folder first.
        </p>
      ) : (
        <p className="muted small">
          or drop it here: EcoSpold, ILCD, JSON‑LD, SimaPro, a spreadsheet or a method
        </p>
      )}
      <p className="muted small">
        Spreadsheet template:{" "}
        <a href="/templates?format=xlsx" download>
          Excel
        </a>{" "}
        or{" "}
        <a href="/templates?format=csv" download>
          CSV
        </a>
      </p>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ target }) => {
          if (target.files?.[0]) onFile(target.files[0]);
          setRefused(false);
          target.value = "";
        }}
      />
    </div>
  );
}
