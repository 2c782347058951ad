import { LinkButton } from "../../ui/form";

interface Props {
  what: string;
  isOpen: boolean;
  onOpen: (isOpen: boolean) => void;
  onRemove: () => void;
}

export function RowButtons({ what, isOpen, onOpen, onRemove }: Props) {
  return (
    <>
      <LinkButton aria-expanded={isOpen} onClick={() => onOpen(!isOpen)}>
        Details
      </LinkButton>
      <LinkButton className="cross" aria-label={`Remove ${what}`} onClick={onRemove}>
        ×
      </LinkButton>
    </>
  );
}
