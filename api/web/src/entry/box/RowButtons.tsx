interface Props {
  what: string;
  isOpen: boolean;
  onOpen: (isOpen: boolean) => void;
  onRemove: () => void;
}

export function RowButtons({ what, isOpen, onOpen, onRemove }: Props) {
  return (
    <>
      <button type="button" className="link" aria-expanded={isOpen} onClick={() => onOpen(!isOpen)}>
        Details
      </button>
      <button type="button" className="link cross" aria-label={`Remove ${what}`} onClick={onRemove}>
        ×
      </button>
    </>
  );
}
