import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { useDemand, useTabPath } from "../demand/demand";
import { graphql, request } from "../graphql/client";
import { useResetAfter, useResetMutation } from "../graphql/mutations";
import { reportPath, searchPath, systemPath } from "../routes/paths";
import { writeChoices } from "../scenario/choices";
import { Button, Dialog, ErrorMessage } from "../ui";
import { isRollUp, isSystem, kindOf, type ProcessSummary } from "./processSummary";
import { SaveSystem, Systems, unusedName } from "./queries";
import { RollUpDialog } from "./RollUpDialog";

const DeleteSystem = graphql(`
  mutation DeleteSystem($database: String!, $process: String!) {
    deleteSystem(database: $database, process: $process)
  }
`);

/** The buttons that make, edit and delete product systems and roll-ups. */
export function SystemActions(props: { process: ProcessSummary; hasResult: boolean }) {
  const { process, hasResult } = props;
  const [dialog, setDialog] = useState<"roll-up" | "delete">();
  const make = useMakeSystem(process);
  const close = () => setDialog(undefined);
  return (
    <>
      {isSystem(process) ? (
        <Link className="button" to={systemPath(process.database, process.key)}>
          Edit
        </Link>
      ) : (
        <Button disabled={!hasResult || make.isPending} onClick={() => make.mutate()}>
          {make.isPending ? "Making…" : "Make a product system"}
        </Button>
      )}
      <Button disabled={!hasResult} onClick={() => setDialog("roll-up")}>
        Roll up
      </Button>
      {(isSystem(process) || isRollUp(process)) && (
        <Button onClick={() => setDialog("delete")}>Delete</Button>
      )}
      {make.error && <ErrorMessage message={make.error.message} />}
      {dialog === "roll-up" && <RollUpDialog process={process} onClose={close} />}
      {dialog === "delete" && <DeleteSystemDialog process={process} onClose={close} />}
    </>
  );
}

/** Makes a system of the page's demand, and opens it with the same settings and total. */
function useMakeSystem({ database, key, name }: ProcessSummary) {
  const { product, amount, unit } = useDemand();
  const navigate = useNavigate();
  const tabPath = useTabPath();
  const make = async () => {
    const others = (await request(Systems, { database })).database?.systems ?? [];
    const referenceFlows = [{ process: key, product: product ?? "", amount, unit: unit ?? "" }];
    const system = { name: unusedName(name, "product system", others), referenceFlows };
    return (await request(SaveSystem, { database, system })).saveSystem.key;
  };
  return useResetAfter<string, void>(make, (process) =>
    navigate(tabPath("contents", { process, product: "", amount: "", unit: "" })),
  );
}

function DeleteSystemDialog(props: { process: ProcessSummary; onClose: () => void }) {
  const { process, onClose } = props;
  const { database, key, name } = process;
  const navigate = useNavigate();
  const mutation = useResetMutation(DeleteSystem, () =>
    navigate(searchPath(database), { replace: true }),
  );
  return (
    <Dialog
      title={`Delete this ${kindOf(process).toLowerCase()}?`}
      action="Delete for good"
      mutation={mutation}
      onConfirm={() => mutation.mutate({ database, process: key })}
      onClose={onClose}
    >
      <p className="prose">“{name}” cannot be brought back. Its members stay as they are.</p>
    </Dialog>
  );
}

export function ReportLinks() {
  const { database, process, allocation, scenario, choices, measure } = useDemand();
  const of = {
    database,
    process,
    scenario,
    category: measure?.category,
    method: measure?.method,
    allocation: allocation.toLowerCase(),
    choices: writeChoices(choices),
  };
  return (
    <span className="toolbar">
      <a href={reportPath(of)} target="_blank" rel="noreferrer">
        Study report
      </a>
      <a href={reportPath({ ...of, download: "true" })}>Download the report</a>
    </span>
  );
}
