export const levelName = (level: number) => (level ? `Level ${level}` : "No level");

export function LevelBadge({ level }: { level: number }) {
  return <span className={`badge level ${level ? "accent" : "warning"}`}>{levelName(level)}</span>;
}
