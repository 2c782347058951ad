import { useEffect } from "react";

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Cradlegraph`;
    return () => {
      document.title = "Cradlegraph";
    };
  }, [title]);
}
