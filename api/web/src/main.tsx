import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { BrowserRouter } from "react-router";
import { AppRoutes } from "./routes/AppRoutes";
import { SessionGate } from "./session/SessionGate";
import { watchSession } from "./session/session";
import "./styles/index.css";

watchSession();
createRoot(document.getElementById("root") as HTMLElement).render(
  <StrictMode>
    <BrowserRouter useTransitions={false}>
      <SessionGate>
        <AppRoutes />
      </SessionGate>
    </BrowserRouter>
  </StrictMode>,
);
