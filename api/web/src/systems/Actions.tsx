import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { graphql } from "../generated";
import { request } from "../graphql/client";
import { useDemand, useTabPath } from "../process/demand";
import { reportPath, searchPath, systemPath } from "../routes/paths";
import { writeChoices } from "../scenario/choices";
import { Dialog } from "../ui/Dialog";
import { Failure } from "../ui/Status";
import { isRollUp, isSystem, kindOf, type Model } from "./outline";
import { freeName, SaveSystem, Systems, useWrite, useWriting } from "./queries";
import { RollUpForm } from "./RollUpForm";

const DeleteSystem = graphql(`
  mutation DeleteSystem($database: String!, $process: String!) {
    deleteSystem(database: $database, process: $process)
  }
`);

/** What can be made from a process, and done to a product system or a roll-up. */
export function ModelActions({ process, hasResult }: { process: Model; hasResult: boolean }) {
  const [asking, setAsking] = useState<"roll-up" | "delete">();
  const make = useMakeSystem(process);
  const close = () => setAsking(undefined);
  return (
    <>
      {isSystem(process) ? (
        <Link className="button" to={systemPath(process.database, process.key)}>
          Edit
        </Link>
      ) : (
        <button type="button" disabled={!hasResult || make.isPending} onClick={() => make.mutate()}>
          {make.isPending ? "Making…" : "Make a product system"}
        </button>
      )}
      <button type="button" disabled={!hasResult} onClick={() => setAsking("roll-up")}>
        Roll up
      </button>
      {(isSystem(process) || isRollUp(process)) && (
        <button type="button" onClick={() => setAsking("delete")}>
          Delete
        </button>
      )}
      {make.error && <Failure message={make.error.message} />}
      {asking === "roll-up" && <RollUpForm process={process} onClose={close} />}
      {asking === "delete" && <Deletion process={process} onClose={close} />}
    </>
  );
}

/** The new system's page keeps the allocation, scenario and measure, and so shows the same total. */
function useMakeSystem({ database, key, name }: Model) {
  const { product, amount, unit } = useDemand();
  const navigate = useNavigate();
  const tabPath = useTabPath();
  const make = async () => {
    const others = (await request(Systems, { database })).database?.systems ?? [];
    const referenceFlows = [{ process: key, product: product ?? "", amount, unit: unit ?? "" }];
    const system = { name: freeName(name, "product system", others), referenceFlows };
    return (await request(SaveSystem, { database, system })).saveSystem.key;
  };
  return useWriting<string, void>(make, (process) =>
    navigate(tabPath("contents", { process, product: "", amount: "", unit: "" })),
  );
}

function Deletion({ process, onClose }: { process: Model; onClose: () => void }) {
  const { database, key, name } = process;
  const navigate = useNavigate();
  const write = useWrite(DeleteSystem, () => navigate(searchPath(database), { replace: true }));
  return (
    <Dialog
      title={`Delete this ${kindOf(process).toLowerCase()}?`}
      action="Delete for good"
      write={write}
      onConfirm={() => write.mutate({ database, process: key })}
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
