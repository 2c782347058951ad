/** Turns imported text into a URL only if it is a DOI or an http address. */
export function safeUrl(text: string): string | null {
  const doi = /^(?:doi:\s*)?(10\.\d{4,}\/\S+)$/i.exec(text.trim())?.[1];
  if (doi) return `https://doi.org/${doi.split("/").map(encodeURIComponent).join("/")}`;
  return /^https?:\/\/\S+$/i.test(text.trim()) ? text.trim() : null;
}
