import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { useDemand } from "../demand/demand";
import { graphql, request } from "../graphql/client";
import { counted } from "../lib/format";
import { useUrlChange } from "../lib/urlState";
import { useMayWrite } from "../session/access";
import { Button, ErrorMessage, HtmlForm, Status, TextField } from "../ui";
import { joinedChoices, listChoices } from "./choices";
import { useScenario } from "./useScenario";

const Save = graphql(`
  mutation SaveScenario($database: String!, $scenario: ScenarioInput!) {
    saveScenario(database: $database, scenario: $scenario) { name }
  }
`);

const Delete = graphql(`
  mutation DeleteScenario($database: String!, $name: String!) {
    deleteScenario(database: $database, name: $name)
  }
`);

export function SavedScenarios() {
  const { database, scenario, choices } = useDemand();
  const { query, saved, isDamaged } = useScenario();
  const change = useUrlChange();
  const cache = useQueryClient();
  const mayWrite = useMayWrite(database);
  const [deleting, setDeleting] = useState("");
  const deletion = useMutation({
    mutationFn: (name: string) => request(Delete, { database, name }),
    onSuccess: (_, name) => {
      setDeleting("");
      if (name === scenario) change({ scenario: null });
      return cache.invalidateQueries();
    },
  });
  return (
    <section className="card stack tight" aria-labelledby="saved-title">
      <h2 id="saved-title">Saved scenarios</h2>
      {mayWrite && choices && !isDamaged && (saved || !scenario) && <SaveForm key={saved?.name} />}
      {!mayWrite && choices && (
        <p className="muted small">
          Only the providers of {database} save scenarios in it. This page's address holds your
          changes, so a bookmark keeps them.
        </p>
      )}
      {deletion.isError && <ErrorMessage message={deletion.error.message} />}
      <Status query={query}>
        {(data) =>
          data.database?.scenarios.length ? (
            <ul className="plain entries">
              {data.database.scenarios.map(({ name, description, choices: savedChoices }) => (
                <li key={name}>
                  <span className="prose">
                    <strong>{name}</strong>{" "}
                    <span className="muted small">
                      {counted(listChoices(savedChoices).length, "change")}
                    </span>{" "}
                    {name === scenario && <span className="badge accent">in force</span>}
                  </span>
                  {deleting === name ? (
                    <span className="toolbar">
                      <Button disabled={deletion.isPending} onClick={() => deletion.mutate(name)}>
                        Delete for good
                      </Button>
                      <Button onClick={() => setDeleting("")}>Keep</Button>
                    </span>
                  ) : (
                    <span className="toolbar">
                      {name !== scenario && (
                        <Button
                          aria-label={`Load ${name}`}
                          onClick={() => change({ scenario: name, choices: null }, true)}
                        >
                          Load
                        </Button>
                      )}
                      {mayWrite && (
                        <Button aria-label={`Delete ${name}`} onClick={() => setDeleting(name)}>
                          Delete
                        </Button>
                      )}
                    </span>
                  )}
                  {description && <p title={description}>{description}</p>}
                </li>
              ))}
            </ul>
          ) : (
            <p className="muted small">
              None in {database} yet. A saved scenario serves any process of the database.
            </p>
          )
        }
      </Status>
    </section>
  );
}

function SaveForm() {
  const { database } = useDemand();
  const { query, saved, unsaved } = useScenario();
  const change = useUrlChange();
  const cache = useQueryClient();
  const [name, setName] = useState(saved?.name ?? "");
  const [description, setDescription] = useState(saved?.description ?? "");
  const choices = joinedChoices(saved?.choices, unsaved);
  const saving = useMutation({
    mutationFn: () =>
      request(Save, { database, scenario: { name: name.trim(), description, choices } }),
    onSuccess: ({ saveScenario }) => {
      // What was calculated under this name stood for other choices, and must not show meanwhile.
      cache.removeQueries({
        predicate: ({ queryKey }) =>
          JSON.stringify(queryKey).includes(`"scenario":${JSON.stringify(saveScenario.name)}`),
      });
      change({ scenario: saveScenario.name, choices: null });
      return query.refetch();
    },
  });
  const isTaken = query.data?.database?.scenarios.some((other) => other.name === name.trim());
  return (
    <HtmlForm className="stack tight" onSubmit={() => saving.mutate()}>
      <div className="field-row">
        <TextField label="Name" value={name} onChange={setName} />
        <TextField
          label="What it explores (optional)"
          value={description}
          onChange={setDescription}
        />
        <button type="submit" className="primary" disabled={!name.trim() || saving.isPending}>
          {isTaken ? "Save over it" : "Save"}
        </button>
      </div>
      {saving.isError && <ErrorMessage message={saving.error.message} />}
    </HtmlForm>
  );
}
