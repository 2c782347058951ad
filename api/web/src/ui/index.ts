export { downloadBlob, downloadCsv } from "./download";
export { Figure } from "./Figure";
export { Help } from "./Help";
export {
  counted,
  formatCount,
  formatNumber,
  formatPercent,
  formatShare,
  parseAmount,
} from "./numbers";
export { Empty, Failure, Loading, Status } from "./Status";
export { useUrlChange, useUrlState } from "./urlState";
